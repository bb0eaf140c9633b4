// The last part of `build`: puts the scripts, the styles and the module into dist/.

import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

/**
 * Gives the names of the files made. They carry a hash, so a browser never pairs a cached file with a newer one.
 * @param {string} entry
 * @param {Record<string, string>} define
 */
async function bundle(entry, define = {}) {
  const { metafile } = await build({
    entryPoints: [entry],
    outdir: "dist",
    entryNames: "[name]-[hash]",
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    loader: { ".wasm": "file" },
    define,
  });
  return Object.keys(metafile.outputs).map((path) => basename(path));
}

/** The notices of the packages that end up in the scripts, which their licences ask us to pass on. */
function notices() {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const folders = Object.keys(packages).filter((folder) => folder && !packages[folder].dev);
  return folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^licen[sc]e/i.test(file))
      .map((file) => `${folder.replace("node_modules/", "")}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`),
  );
}

rmSync("dist", { recursive: true, force: true });
const [worker] = await bundle("src/worker.ts");
const script = (await bundle("src/main.ts", { WORKER: JSON.stringify(worker) })).find((name) => name.endsWith(".js"));
const [style] = await bundle("src/site.css");
const page = readFileSync("src/index.html", "utf8").replace("main.js", `${script}`).replace("site.css", style);
writeFileSync("dist/index.html", page);
writeFileSync("dist/licences.txt", notices().join("\n\n"));
