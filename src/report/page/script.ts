// Carries code and data into the page, so that the page's code is checked by the compiler like any other.

type PageFunction = (...parameters: never[]) => unknown;

/**
 * A script that calls `main(data)`. The functions travel as their source, so they must be declarations that use nothing
 * but each other and the browser's globals. No "<" is left in the data, so no text in it can end the script.
 */
export function pageScript<Data>(main: (data: Data) => void, helpers: readonly PageFunction[], data: Data): string {
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return `<script>(() => {\n${helpers.join("\n")}\n(${main})(${json});\n})();</script>`;
}
