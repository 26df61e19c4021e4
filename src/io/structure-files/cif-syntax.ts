// The syntax of CIF 1.1 (iucr.org/resources/cif/spec/version1.1): data blocks of tags, loops and text fields.

import { fail, toNumber, type Line } from "./source.js";

/** The values of each tag: one, or a loop's column. Tags are in small letters, with _ for the dot of newer files. */
export type Block = ReadonlyMap<string, readonly Line[]>;

interface Token extends Line {
  readonly quoted: boolean;
}

/** A quotation ends only at a quote mark before a space, so 'O'Neil' is one value. */
const TOKEN = /#.*|'(.*?)'(?=\s|$)|"(.*?)"(?=\s|$)|\S+/g;

function* tokensOf(lines: readonly Line[]): Generator<Token> {
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    let { text } = line;
    if (text.startsWith(";")) {
      const field = [text.slice(1)];
      while (++index < lines.length && !lines[index].text.startsWith(";")) field.push(lines[index].text);
      if (index === lines.length) fail(line, "this text field is never closed. End it with a line that holds only ;");
      yield { ...line, text: field.join(" ").trim(), quoted: true };
      text = lines[index].text.slice(1);
    }
    for (const [word, single, double] of text.matchAll(TOKEN)) {
      const quotation = single ?? double;
      if (word.startsWith("#")) break;
      // Stray quote marks are common in authors' names, so an open quotation just takes the rest of its line.
      const isOpen = quotation === undefined && /^['"]/.test(word);
      const value = isOpen ? text.slice(text.lastIndexOf(word) + 1) : (quotation ?? word);
      yield { file: line.file, line: line.line, text: value, quoted: isOpen || quotation !== undefined };
      if (isOpen) break;
    }
  }
}

export function parseCif(lines: readonly Line[]): Block[] {
  const blocks = [new Map<string, Line[]>()];
  /** The columns that the coming values go to, in turn. */
  let open = { columns: [] as Line[][], isLoop: false, count: 0, matters: false };
  const close = (): void => {
    const { columns, count, matters } = open;
    if (matters && count % columns.length !== 0) {
      const fix = "Give each row one value for each tag, and quote values that hold spaces.";
      fail(columns[0][0], `this loop has ${count} values for ${columns.length} columns. ${fix}`);
    }
    open = { columns: [], isLoop: false, count: 0, matters: false };
  };
  for (const token of tokensOf(lines)) {
    const word = token.quoted ? "" : token.text.toLowerCase();
    if (word.startsWith("data_") || word === "loop_") {
      close();
      if (word === "loop_") open.isLoop = true;
      else blocks.push(new Map());
    } else if (word.startsWith("_")) {
      if (!open.isLoop || open.count > 0) close();
      const [tag, column] = [word.replaceAll(".", "_"), [] as Line[]];
      blocks[blocks.length - 1].set(tag, column);
      open.columns.push(column);
      open.matters ||= /^_atom_site_(fract|cartn)|_xyz$/.test(tag);
    } else if (open.columns.length > 0) open.columns[open.count++ % open.columns.length].push(token);
  }
  close();
  return blocks;
}

/** ? stands for unknown, and . for not applicable. */
export const isGiven = (value: Line | undefined): value is Line => value !== undefined && !/^[?.]?$/.test(value.text);

/** The value of the first of the tags that has one. Words that should have been quoted are joined. */
export function valueOf(block: Block, ...tags: string[]): Line | undefined {
  const values = tags.map((tag) => block.get(tag) ?? []).find(([first]) => isGiven(first));
  return values && { ...values[0], text: values.map(({ text }) => text).join(" ") };
}

/** Without its uncertainty: 5.43(2) is 5.43. */
export const cifNumber = (text = ""): number | undefined => toNumber(text.replace(/\(\d*\)$/, ""));
