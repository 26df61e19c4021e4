// A CIF's symmetry operations: those that it lists, or those of the space group that it names.

import { determinant, dot, IDENTITY, norm, product, transpose, triple, ZERO } from "../../linalg/vector3.js";
import { AXES, type Matrix3 } from "../../linalg/vector3.js";
import { loadMoyo, operationsOf, type Moyo } from "../../structure/moyo.js";
import type { FractionalOperation } from "../../structure/space-group.js";
import { quote } from "../wording.js";
import { valueOf, type Block } from "./cif-syntax.js";
import { fail, type Line } from "./source.js";

export interface Setting {
  readonly name: string;
  readonly operations: readonly FractionalOperation[];
}

type Entry = ReturnType<Moyo["hall_symbol_entry"]>;

const SETTING_COUNT = 530;
const MOST_OPERATIONS = 10_000;
/** The strain by which a typed cell may miss its group's. */
const CELL_TOLERANCE = 5e-3;
const TERM = /([+-]|^)(?:(\d+\.?\d*|\.\d+)(?:\/(\d+))?)?\*?([xyz])?/y;

/** The multiples of x, y and z in a sum such as "1/2-x+y", and then its constant. */
export function parseSum(text: string): number[] | undefined {
  const parts = [0, 0, 0, 0];
  for (TERM.lastIndex = 0; TERM.lastIndex < text.length;) {
    const [, sign, numerator, denominator = "1", letter] = TERM.exec(text) ?? [];
    if (!numerator && !letter) return undefined;
    parts[letter ? "xyz".indexOf(letter) : 3] += Number(`${sign}${numerator ?? 1}`) / Number(denominator);
  }
  return text !== "" && parts.every((part) => Math.abs(part) < 100) ? parts : undefined;
}

function parseOperation(value: Line): FractionalOperation {
  const sums = value.text.toLowerCase().replace(/\s/g, "").split(",").map(parseSum);
  const rows = sums.filter((row) => row !== undefined);
  if (sums.length === 3 && rows.length === 3) {
    const rotation = triple((row) => triple((column) => rows[row][column]));
    // 0.333 means a third.
    const exact = (shift: number): number =>
      Math.abs(24 * shift - Math.round(24 * shift)) < 0.02 ? Math.round(24 * shift) / 24 : shift;
    const isRotation = rotation.flat().every(Number.isInteger) && Math.abs(determinant(rotation)) === 1;
    if (isRotation) return { rotation, translation: triple((row) => exact(rows[row][3])) };
  }
  return fail(value, `${quote(value.text)} is not a symmetry operation. Write it like '-x+1/2, y, z', in quotes.`);
}

function fitsCell({ operations }: Setting, cell: Matrix3): boolean {
  return operations.every(({ rotation }) => {
    const turned = product(transpose(rotation), cell);
    const change = (i: number, j: number): number => Math.abs(dot(turned[i], turned[j]) - dot(cell[i], cell[j]));
    return AXES.every((i) => AXES.every((j) => change(i, j) <= 2 * CELL_TOLERANCE * norm(cell[i]) * norm(cell[j])));
  });
}

const bare = (name: string): string => name.toLowerCase().replace(/[\s_()]/g, "");

/** Short and full Hermann-Mauguin names, and the older ones: Fm3m for Fm-3m, and Cmca for Cmce. */
function goesBy({ number, hm_short: short, hm_full: full }: Entry, name: string): boolean {
  const isMonoclinic = number >= 3 && number <= 15;
  const names = [full, isMonoclinic ? full.replace(/ 1(?= |$)/g, "") : short].map(bare);
  if (number >= 200) names.push(...names.map((modern) => modern.replace("-3", "3")));
  return names.some((known) => new RegExp(`^${known.replace("e", "[abce]")}$`).test(name));
}

/** Origin choice 1 or 2, or H or R axes, may follow a name, as in "F d -3 m :2". S and Z are the older marks. */
function entriesNamed(entries: readonly Entry[], text: string): Entry[] {
  const name = bare(text);
  const exact = entries.filter((entry) => goesBy(entry, name));
  const [, stem, mark] = /^(.*?):?(?:origin)?(?:choice)?([12hrsz])$/.exec(name) ?? [];
  if (exact.length > 0 || !stem) return exact;
  const named = entries.filter((entry) => goesBy(entry, stem));
  const marked = withMark(named, mark);
  return marked.length > 0 ? marked : named;
}

const withMark = (entries: readonly Entry[], mark: string): Entry[] =>
  entries.filter(({ setting }) => setting.toLowerCase().startsWith(mark.replace("s", "1").replace("z", "2")));

async function namedSettings(block: Block): Promise<{ source: Line; settings: Setting[] } | undefined> {
  const hall = valueOf(block, "_space_group_name_hall", "_symmetry_space_group_name_hall");
  const name = valueOf(
    block,
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_space_group_name_h-m_full",
  );
  const number = valueOf(block, "_space_group_it_number", "_symmetry_int_tables_number");
  const source = name ?? hall ?? number;
  if (!source || bare(source.text) === "p1") return undefined;

  const moyo = await loadMoyo();
  const entries = Array.from({ length: SETTING_COUNT }, (_, index) => moyo.hall_symbol_entry(index + 1));
  const spelt = (symbol: string): string =>
    symbol
      .toLowerCase()
      .replace(/[\s_]+/g, " ")
      .replaceAll('"', "=")
      .trim();
  const byHall = entries.filter((entry) => hall && spelt(entry.hall_symbol) === spelt(hall.text.slice(0, 80)));
  // A number alone means the standard axes.
  const byNumber = entries.filter(
    (entry) => entry.number === Number(number?.text) && /^([12HR]?|[bc]1?)$/.test(entry.setting),
  );
  const found =
    byHall.length > 0 ? byHall.slice(0, 1) : name ? entriesNamed(entries, name.text.slice(0, 80)) : byNumber;
  const code = valueOf(block, "_space_group_it_coordinate_system_code");
  const coded = code ? withMark(found, bare(code.text)) : [];
  const settings = (coded.length > 0 ? coded : found).map((entry) => ({
    name: `${entry.hm_short.replaceAll(" ", "")}:${entry.setting}`,
    operations: operationsOf(moyo, entry.hall_number),
  }));
  return { source, settings };
}

/** More than one where a name leaves the origin open. */
export async function settingsOf(block: Block, cell: Matrix3): Promise<Setting[]> {
  const listed = block.get("_space_group_symop_operation_xyz") ?? block.get("_symmetry_equiv_pos_as_xyz") ?? [];
  const identity = { rotation: IDENTITY, translation: ZERO };
  if (listed.length > MOST_OPERATIONS) fail(listed[0], `there are more symmetry operations than the limit of 10,000.`);
  if (listed.length > 0) return [{ name: "", operations: listed.map(parseOperation) }];
  const named = await namedSettings(block);
  if (!named) return [{ name: "P1", operations: [identity] }];
  const { source, settings } = named;
  const fitting = settings.filter((setting) => fitsCell(setting, cell));
  if (fitting.length > 0) return fitting;
  const cause = settings.length > 0 ? "does not fit the cell's lengths and angles" : "is not known";
  const fix = "Correct it, or list the operations under _space_group_symop_operation_xyz.";
  return fail(source, `the space group ${quote(source.text)} ${cause}. ${fix}`);
}
