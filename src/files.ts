// Where the package's own files are. Sources, compiled modules and bundles lie at different depths.

const here = new URL(".", import.meta.url);

export const isBundled = here.pathname.endsWith("/dist/bundle/");

export const packageFile = (path: string): URL => new URL((isBundled ? "../../" : "../") + path, here);
