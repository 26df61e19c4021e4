// Where the package's own files are. Sources, compiled modules and bundles lie at different depths.

const here = new URL(".", import.meta.url);
const root = new URL(here.pathname.endsWith("/bundle/") ? "../../" : "../", here);

export const packageFile = (path: string): URL => new URL(path, root);
