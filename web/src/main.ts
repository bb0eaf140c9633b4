// Loads the module, and starts the site.

import moduleName from "../generated/steplab_bg.wasm";
import { notify } from "./notice";
import type { Files } from "./protocol";
import { messageOf, Service } from "./service";
import { Site } from "./site";
import { kept } from "./storage";
import { Workspace } from "./workspace";

async function start() {
  if (location.protocol === "file:")
    throw new Error("it must come from a web server, such as `python3 -m http.server`");
  const response = await fetch(moduleName);
  if (!response.ok) throw new Error(`${moduleName} is missing`);
  // Compiling while it loads would need the server to know the type of a .wasm file.
  const module = await WebAssembly.compile(await response.arrayBuffer());
  let workspace: Workspace | undefined;
  const service = () => new Service(module, () => workspace?.files ?? {});
  // A worker each, so that a long run holds up nothing else, and one that is ended takes nothing else with it.
  const services = { editor: service(), stepper: service(), repl: service() };
  const [catalogue, files] = await Promise.all([services.editor.ask("catalogue", {}), kept<Files>("files")]);
  workspace = new Workspace(catalogue, files ?? {});
  document.body.classList.remove("loading");
  new Site(workspace, services).begin();
}

start().catch((error) => notify(`steplab could not start: ${messageOf(error)}`));
