// Reads gmsh's MSH files, versions 2.2 and 4.1, as text or binary (Gmsh reference manual, "File formats").

import { readFileSync, statSync } from "node:fs";
import { InputError } from "../../errors.js";
import type { Cells } from "../../mesh/general/mesh.js";
import { causeOf } from "../system-error.js";
import { decodeText } from "../text.js";
import { ELEMENT_TYPES, gmshPlaces, unsupported, type ElementType } from "./element-types.js";
import { Cursor } from "./msh-cursor.js";

const MOST_BYTES = 500 * 2 ** 20;

/** What has been read so far. Nodes are still known by their tags. */
interface Contents {
  readonly places: Map<number, number>;
  readonly points: number[];
  /** Of the physical surfaces. */
  readonly names: Map<number, string>;
  /** The physical groups of each surface entity. */
  readonly groups: Map<number, number[]>;
  readonly faces: Map<number, number[]>;
  readonly elements: number[];
  type?: ElementType;
}

function typeOf(cursor: Cursor, number: number): ElementType {
  const supported = "Use only tetrahedra of order 1 to 4, or only hexahedra of order 1 to 8.";
  return (
    ELEMENT_TYPES.get(number) ?? cursor.fail(`${unsupported(number)} of type ${number} are not supported. ${supported}`)
  );
}

function addElement(
  cursor: Cursor,
  contents: Contents,
  type: ElementType,
  tags: number[],
  groups: readonly number[],
): void {
  if (type.figure === "triangle" || type.figure === "quadrangle") {
    for (const group of groups) {
      const faces = contents.faces.get(group) ?? [];
      faces.push(...tags.slice(0, type.figure === "triangle" ? 3 : 4));
      contents.faces.set(group, faces);
    }
  } else if (type.figure === "tetrahedron" || type.figure === "hexahedron") {
    if ((contents.type ??= type) !== type)
      cursor.fail("a mesh that mixes shapes or orders is not supported. Use one kind of element.");
    contents.elements.push(...tags);
  }
}

function addNode(cursor: Cursor, { places, points }: Contents, tag: number): void {
  if (places.has(tag)) cursor.fail(`node ${tag} is listed twice. Save the mesh again.`);
  places.set(tag, points.length / 3);
  points.push(cursor.real(), cursor.real(), cursor.real());
}

type Sections = Readonly<Record<string, (cursor: Cursor, contents: Contents) => void>>;

/** A count on a line of its own, which is text in any file. */
function countLine(cursor: Cursor): number {
  const count = cursor.written();
  cursor.restOfLine();
  return count;
}

const PhysicalNames: Sections[string] = (cursor, { names }) =>
  cursor.repeat(countLine(cursor), () => {
    const [dimension, tag, name] = [cursor.written(), cursor.written(), cursor.restOfLine()];
    if (dimension === 2) names.set(tag, name.replace(/^"|"$/g, ""));
  });

const VERSION_2: Sections = {
  PhysicalNames,
  Nodes: (cursor, contents) => cursor.repeat(countLine(cursor), () => addNode(cursor, contents, cursor.int())),
  Elements(cursor, contents) {
    // An element is written once for each physical group that holds it, and the copies follow one another.
    let last: number[] = [];
    let [number, left, tagCount] = [0, 0, 0];
    cursor.repeat(countLine(cursor), () => {
      if (cursor.binary && left-- === 0) [number, left, tagCount] = [cursor.int(), cursor.int() - 1, cursor.int()];
      cursor.int();
      if (!cursor.binary) [number, tagCount] = [cursor.int(), cursor.int()];
      const type = typeOf(cursor, number);
      const [group = 0] = cursor.list(tagCount, () => cursor.int());
      const tags = cursor.list(type.nodes, () => cursor.int());
      const isCopy = type === contents.type && tags.every((tag, i) => tag === last[i]);
      last = tags;
      if (!isCopy) addElement(cursor, contents, type, tags, group === 0 ? [] : [group]);
    });
  },
};

const VERSION_4: Sections = {
  PhysicalNames,
  Entities(cursor, { groups }) {
    cursor
      .list(4, () => cursor.size())
      .forEach((count, dimension) =>
        cursor.repeat(count, () => {
          const tag = cursor.int();
          cursor.repeat(dimension === 0 ? 3 : 6, () => cursor.real());
          const physical = cursor.list(cursor.size(), () => Math.abs(cursor.int()));
          if (dimension === 2) groups.set(tag, physical);
          if (dimension > 0) cursor.repeat(cursor.size(), () => cursor.int());
        }),
      );
  },
  PartitionedEntities: (cursor) => cursor.fail("a partitioned mesh is not supported. Save it in one piece."),
  Nodes(cursor, contents) {
    cursor.repeat(cursor.list(4, () => cursor.size())[0], () => {
      const [dimension, , parametric] = cursor.list(3, () => cursor.int());
      for (const tag of cursor.list(cursor.size(), () => cursor.size())) {
        addNode(cursor, contents, tag);
        cursor.repeat(parametric ? dimension : 0, () => cursor.real());
      }
    });
  },
  Elements(cursor, contents) {
    cursor.repeat(cursor.list(4, () => cursor.size())[0], () => {
      const [, entity, number] = cursor.list(3, () => cursor.int());
      const type = typeOf(cursor, number);
      cursor.repeat(cursor.size(), () => {
        const [, ...tags] = cursor.list(type.nodes + 1, () => cursor.size());
        addElement(cursor, contents, type, tags, contents.groups.get(entity) ?? []);
      });
    });
  },
};

function readHeader(cursor: Cursor): Sections {
  if (cursor.word() !== "$MeshFormat") cursor.fail("it does not start with $MeshFormat, so it is no MSH file.");
  const [version, binary, width] = [cursor.word(), cursor.written(), cursor.written()];
  const sections = /^2(\.\d)?$/.test(version) ? VERSION_2 : version === "4.1" ? VERSION_4 : undefined;
  if (!sections) cursor.fail(`MSH version ${version} is not supported. Save it with gmsh -format msh41 or msh22.`);
  cursor.restOfLine();
  if (binary && width !== 8) cursor.fail(`binary numbers of ${width} bytes are not supported. Save the mesh as text.`);
  cursor.binary = binary !== 0;
  if (binary) cursor.littleEndian = cursor.int() === 1;
  cursor.endSection(true);
  return sections;
}

/** `unit` is the file's unit of length, in bohr. */
export function parseMsh(bytes: Buffer, name: string, unit = 1): Cells {
  const isBinary = /^\$MeshFormat\s+\S+\s+1\s/.test(bytes.toString("latin1", 0, 64));
  const cursor = new Cursor(isBinary ? bytes : Buffer.from(decodeText(bytes, name)), name);
  const contents: Contents = {
    places: new Map(),
    points: [],
    names: new Map(),
    groups: new Map(),
    faces: new Map(),
    elements: [],
  };
  const sections = readHeader(cursor);
  while (cursor.hasMore()) {
    const heading = cursor.restOfLine();
    if (!heading.startsWith("$")) continue;
    cursor.section = heading.slice(1);
    const isKnown = Object.hasOwn(sections, cursor.section);
    if (isKnown) sections[cursor.section](cursor, contents);
    cursor.endSection(isKnown);
  }

  const { type, elements, places, names, faces } = contents;
  if (type?.figure !== "tetrahedron" && type?.figure !== "hexahedron") {
    throw new InputError(
      `${name} has no volume elements. It may be truncated; if not, mesh it with gmsh -3, and add a Physical Volume if there are other physical groups.`,
    );
  }
  const placeOf = (tag: number): number => {
    const place = places.get(tag);
    if (place === undefined)
      throw new InputError(`${name}: an element uses node ${tag}, which is not listed. Save the mesh again.`);
    return place;
  };
  const order = gmshPlaces(type.figure, type.order);
  const surfaces = [...faces].map(([group, tags]) => [
    names.get(group) || String(group),
    Int32Array.from(tags, placeOf),
  ]);
  return {
    shape: type.figure,
    order: type.order,
    points: Float64Array.from(contents.points, (value) => value * unit),
    elements: new Int32Array(elements.length).map((_, i) =>
      placeOf(elements[i - (i % type.nodes) + order[i % type.nodes]]),
    ),
    surfaces: Object.fromEntries(surfaces),
  };
}

export function readMeshBytes(path: string): Buffer {
  try {
    const status = statSync(path);
    if (!status.isFile()) throw new Error("it is not a file");
    if (status.size > MOST_BYTES) throw new Error(`it is larger than the limit of ${MOST_BYTES / 2 ** 20} MiB`);
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read the mesh ${path}: ${causeOf(error)}. Check the path.`);
  }
}
