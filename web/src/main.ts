// Loads the module, and starts the site.

import moduleName from "../generated/steplab_bg.wasm";
import { Languages } from "./languages";
import { notify } from "./notice";
import { messageOf, Service } from "./service";
import { Site } from "./site";

async function fetched(name: string) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} is missing`);
  return response.arrayBuffer();
}

async function start() {
  if (location.protocol === "file:")
    throw new Error("it must come from a web server, such as `python3 -m http.server`");
  // Both are taken as bytes, so that the server need not know the type of either.
  const [moduleBytes, scriptBytes] = await Promise.all([fetched(moduleName), fetched(WORKER)]);
  const script = URL.createObjectURL(new Blob([scriptBytes], { type: "text/javascript" }));
  const engine = { module: await WebAssembly.compile(moduleBytes), script };
  const service = new Service(engine, () => ({ files: {}, written: [] }));
  const catalogue = await service.ask("catalogue", {});
  service.close();
  await new Site(engine, new Languages(catalogue)).begin();
}

start().catch((error) => notify(`steplab could not start: ${messageOf(error)}`));
