import { init } from "chirpwave";

// The tests' servers are on loopback, and so are not to be reached through a machine's proxy.
const exempt = process.env.no_proxy || process.env.NO_PROXY;
process.env.no_proxy = [exempt, "127.0.0.1,localhost,.invalid"].filter(Boolean).join(",");

await init();
