// Meshes from .msh and .geo files, and meshes and their functions as .vtu files.

import { extname } from "node:path";
import { InputError } from "../../errors.js";
import type { Cells, Mesh } from "../../mesh/general/mesh.js";
import { draw } from "../../space/assembled/drawing.js";
import { vtu } from "../vtu.js";
import { runGmsh, type GmshOptions } from "./gmsh.js";
import { parseMsh, readMeshBytes } from "./msh.js";

const VTK_TYPES = { tetrahedron: { type: 10, nodesPerCell: 4 }, hexahedron: { type: 12, nodesPerCell: 8 } };

export const isGeometry = (path: string): boolean => extname(path).toLowerCase() === ".geo";

/** `unit` is the file's unit of length, in bohr, and `options.size` is in bohr. */
export async function loadCells(
  path: string,
  unit: number,
  { order, size }: GmshOptions,
): Promise<{ cells: Cells; bytes: Buffer }> {
  if (!isGeometry(path) && extname(path).toLowerCase() !== ".msh") {
    throw new InputError(`${path} is neither a .msh nor a .geo file. Convert it with gmsh.`);
  }
  const bytes = isGeometry(path) ? await runGmsh({ path }, { order, size: size && size / unit }) : readMeshBytes(path);
  return { cells: parseMsh(bytes, path, unit), bytes };
}

/** Each edge is drawn in `cuts` pieces. `functions` are given on the nodes. */
export function meshVtu(
  mesh: Mesh,
  cuts: number,
  title: string,
  functions: Readonly<Record<string, Float64Array>>,
  perElement: Readonly<Record<string, Float64Array>> = {},
): Iterable<string> {
  const { shape, points, cells, values } = draw(mesh, cuts, functions, Object.keys(perElement).length > 0);
  const spread = Object.entries(perElement).map(([name, own]) => [
    name,
    new Float64Array(own.length * cuts ** 3).map((_, cell) => own[Math.floor(cell / cuts ** 3)]),
  ]);
  return vtu({
    title,
    points,
    cells: [{ ...VTK_TYPES[shape], nodes: cells }],
    pointData: values,
    cellData: Object.fromEntries(spread),
  });
}
