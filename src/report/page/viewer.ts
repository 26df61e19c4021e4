// Runs in the browser: balls, sticks and the cell on a canvas, to turn and to point at.

import type { Atoms } from "./atoms.js";
import { pageScript } from "./script.js";

type Vector = readonly number[];

interface Scene {
  readonly atoms: Atoms;
  /** The atoms of one cell after another. */
  readonly points: readonly Vector[];
  readonly bonds: readonly (readonly [number, number])[];
  readonly edges: readonly (readonly [Vector, Vector])[];
  readonly centre: Vector;
}

interface Camera {
  /** The directions that point right, up and at the viewer. */
  axes: Vector[];
  /** Pixels per angstrom. */
  zoom: number;
  pan: Vector;
}

function plus(a: Vector, b: Vector, factor = 1): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

function elementOf({ elements, kinds }: Atoms, point: number): Atoms["elements"][number] {
  return elements[kinds[point % kinds.length]];
}

function bounds(points: readonly Vector[]): { middle: Vector; size: Vector } {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) => points.reduce((most, point) => pick(most, point[axis]), points[0][axis])),
  );
  const size = plus(high, low, -1);
  return { middle: plus(low, size, 0.5), size };
}

/** By cell lists, so that the cost is linear in the number of atoms. */
function findBonds(atoms: Atoms, points: readonly Vector[]): [number, number][] {
  const slack = 1.2;
  const reach = 2 * slack * Math.max(...atoms.elements.map(({ radius }) => radius));
  const bins = new Map<number, number[]>();
  const bonds: [number, number][] = [];
  points.forEach((point, atom) => {
    const key = point.reduce((sum, value) => 4099 * sum + Math.floor(value / reach), 0);
    for (let near = 0; near < 27; near++) {
      const offset = ((near % 3) - 1) * 4099 ** 2 + ((Math.floor(near / 3) % 3) - 1) * 4099 + Math.floor(near / 9) - 1;
      for (const other of bins.get(key + offset) ?? []) {
        const length = slack * (elementOf(atoms, atom).radius + elementOf(atoms, other).radius);
        if (Math.hypot(...plus(point, points[other], -1)) < length) bonds.push([other, atom]);
      }
    }
    if (!bins.get(key)?.push(atom)) bins.set(key, [atom]);
  });
  return bonds;
}

function buildScene(atoms: Atoms, repeats: number): Scene {
  const { kinds, positions, lattice } = atoms;
  const latticePoints = (vectors: readonly Vector[], count: number): Vector[] =>
    vectors.reduce<Vector[]>(
      (origins, vector) =>
        origins.flatMap((origin) => Array.from({ length: count }, (_, n) => plus(origin, vector, n))),
      [[0, 0, 0]],
    );
  const points = latticePoints(lattice, repeats).flatMap((origin) =>
    kinds.map((_, atom) => plus(origin, positions.slice(3 * atom, 3 * atom + 3))),
  );
  const edges = lattice.flatMap((vector, axis) =>
    latticePoints(lattice.toSpliced(axis, 1), 2).map((corner) => [corner, plus(corner, vector)] as const),
  );
  return { atoms, points, edges, bonds: findBonds(atoms, points), centre: bounds([...points, ...edges.flat()]).middle };
}

function turn(camera: Camera, aboutUp: number, aboutRight: number): void {
  const spin = (a: Vector, b: Vector, angle: number): Vector[] => [
    plus(plus([0, 0, 0], a, Math.cos(angle)), b, Math.sin(angle)),
    plus(plus([0, 0, 0], b, Math.cos(angle)), a, -Math.sin(angle)),
  ];
  const [right, halfway] = spin(camera.axes[0], camera.axes[2], aboutUp);
  camera.axes = [right, ...spin(camera.axes[1], halfway, -aboutRight)];
}

/** Pixels from the middle of the canvas, and the depth. */
function project({ centre }: Scene, { axes, zoom, pan }: Camera, point: Vector): Vector {
  const [x, y, z] = plus(point, centre, -1);
  const along = (axis: Vector): number => axis[0] * x + axis[1] * y + axis[2] * z;
  return [zoom * (along(axes[0]) + pan[0]), zoom * (pan[1] - along(axes[1])), along(axes[2])];
}

/** A slab stands upright. Anything else lies with its longest side across and its thinnest away from the viewer. */
function firstCamera(scene: Scene, width: number, height: number): Camera {
  const { size } = bounds(scene.points);
  const [long, middle] = [0, 1, 2].sort((a, b) => size[b] - size[a]);
  const [across, up] = scene.atoms.lattice.length >= 2 ? [0, 2] : [long, middle];
  const unit = (axis: number, sign = 1): Vector => [0, 1, 2].map((other) => (other === axis ? sign : 0));
  const axes = [unit(across), unit(up), unit(3 - across - up, (across + 1) % 3 === up ? 1 : -1)];
  const camera: Camera = { axes, zoom: 1, pan: [0, 0, 0] };
  const isSlender = size[long] > 10 * size[middle];
  turn(camera, isSlender ? 0 : -0.3, 0.35);
  const seen = bounds([...scene.points, ...scene.edges.flat()].map((point) => project(scene, camera, point)));
  const whole = 0.9 * Math.min(width / (seen.size[0] + 2), height / (seen.size[1] + 2));
  // All of a long tube would be a hair, so the view starts on its middle.
  const zoom = isSlender ? Math.max(whole, Math.min(10, 100 / seen.size[1])) : whole;
  return { axes: camera.axes, zoom, pan: plus([0, 0, 0], seen.middle, -1) };
}

function ballRadius({ atoms }: Scene, { zoom }: Camera, point: number): number {
  return Math.max(0.8, zoom * (0.15 + 0.22 * elementOf(atoms, point).radius));
}

/** Draws from back to front, and returns where each atom is. */
function paint(canvas: HTMLCanvasElement, scene: Scene, camera: Camera): Vector[] {
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, canvas.width / 2, canvas.height / 2);
  const stroke = (from: Vector, to: Vector, color: string, thickness: number): void => {
    [pen.strokeStyle, pen.lineWidth] = [color, thickness];
    pen.beginPath();
    pen.moveTo(from[0], from[1]);
    pen.lineTo(to[0], to[1]);
    pen.stroke();
  };
  const disc = (x: number, y: number, radius: number, color: string): void => {
    pen.fillStyle = color;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  };

  const places = scene.points.map((point) => project(scene, camera, point));
  const margin = 3 * camera.zoom;
  const inView = [...places.keys()].filter(
    (i) => Math.abs(places[i][0]) < width / 2 + margin && Math.abs(places[i][1]) < height / 2 + margin,
  );
  // In a crowd, sticks and shading would cost much and show nothing.
  const isCrowded = inView.length > 5000;
  const nearer = new Map<number, number[]>();
  for (const [a, b] of isCrowded ? [] : scene.bonds) {
    const [back, front] = places[a][2] < places[b][2] ? [a, b] : [b, a];
    if (!nearer.get(back)?.push(front)) nearer.set(back, [front]);
  }
  for (const atom of inView.sort((a, b) => places[a][2] - places[b][2])) {
    const [[x, y], radius] = [places[atom], ballRadius(scene, camera, atom)];
    disc(x, y, radius, elementOf(scene.atoms, atom).color);
    [pen.strokeStyle, pen.lineWidth] = ["#0007", Math.min(1, radius / 4)];
    if (radius > 1.5) pen.stroke();
    if (isCrowded) continue;
    disc(x - 0.3 * radius, y - 0.3 * radius, 0.35 * radius, "#fff5");
    for (const other of nearer.get(atom) ?? []) {
      const span = plus(places[other], places[atom], -1);
      const length = camera.zoom * Math.hypot(...plus(scene.points[other], scene.points[atom], -1));
      stroke(plus(places[atom], span, (0.9 * radius) / length), places[other], "#8b949e", 0.13 * camera.zoom);
    }
  }
  for (const [from, to] of scene.edges)
    stroke(project(scene, camera, from), project(scene, camera, to), "#2f7ed8", 1.2);
  return places;
}

function showAtoms(atoms: Atoms): void {
  const find = <T extends HTMLElement>(selector: string): T => document.querySelector(`#structure ${selector}`) as T;
  const [canvas, tip, repeats] = [find<HTMLCanvasElement>("canvas"), find(".tip"), find<HTMLSelectElement>("select")];
  let scene: Scene, camera: Camera, places: Vector[], frame: number;
  const redraw = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => (places = paint(canvas, scene, camera)));
  };
  const reset = (): void => {
    scene = buildScene(atoms, Number(repeats?.value ?? 1));
    camera = firstCamera(scene, canvas.clientWidth, canvas.clientHeight);
    places = paint(canvas, scene, camera);
    canvas.ariaLabel = `${scene.points.length} atoms and ${scene.bonds.length} bonds`;
  };
  const magnify = (factor: number): void => {
    camera.zoom *= factor;
    redraw();
  };
  const point = ({ offsetX, offsetY }: PointerEvent): void => {
    const [x, y] = [offsetX - canvas.clientWidth / 2, offsetY - canvas.clientHeight / 2];
    const [hit] = [...places.keys()]
      .filter((i) => Math.hypot(places[i][0] - x, places[i][1] - y) < ballRadius(scene, camera, i) + 1)
      .sort((a, b) => places[b][2] - places[a][2]);
    tip.hidden = hit === undefined;
    if (tip.hidden) return;
    const position = scene.points[hit].map((value) => value.toFixed(3)).join(", ");
    tip.textContent = `${elementOf(atoms, hit).symbol} ${(hit % atoms.kinds.length) + 1} at (${position}) Å`;
  };

  canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
  canvas.onpointerleave = () => (tip.hidden = true);
  canvas.onpointermove = (event) => {
    if (!event.buttons) return point(event);
    if (event.shiftKey) camera.pan = plus(camera.pan, [event.movementX, event.movementY, 0], 1 / camera.zoom);
    else turn(camera, event.movementX / 100, event.movementY / 100);
    redraw();
  };
  find("[name=in]").onclick = () => magnify(1.5);
  find("[name=out]").onclick = () => magnify(1 / 1.5);
  find("[name=reset]").onclick = reset;
  repeats?.addEventListener("change", reset);
  reset();
  new ResizeObserver(redraw).observe(canvas);
}

const HELPERS = [plus, elementOf, bounds, findBonds, buildScene, turn, project, firstCamera, ballRadius, paint];

export const viewerScript = (atoms: Atoms): string => pageScript(showAtoms, HELPERS, atoms);
