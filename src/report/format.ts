// Numbers and tables for the terminal.

/** Like toFixed, with no minus sign on a zero. */
export const fixed = (value: number, digits: number): string => value.toFixed(digits).replace(/^-(?=[0.]+$)/, "");

export const scientific = (value: number): string => value.toExponential(1);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Lines with their columns aligned to the right, but for the first `leftColumns`. */
export function aligned(rows: readonly (readonly string[])[], leftColumns = 0): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length))) ?? [];
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}
