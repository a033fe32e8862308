import { init } from "chirpwave";

await init();
