//! Likelihoods, priors and optimisers.
