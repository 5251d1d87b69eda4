// Draws the chosen eigenfunction on the triangles of surface.py. They are filled pixel by pixel, with a depth buffer,
// so the page needs neither a library nor WebGL. Each pixel also notes its material and its boundary part, and an
// outline runs wherever those change.
"use strict";

const byId = (id) => document.getElementById(id);
const surface = JSON.parse(byId("surface").textContent);
const unpack = (text, Kind) => new Kind(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
const unpackSheet = (sheet) => ({
  ...sheet,
  points: Float32Array.from(unpack(sheet.points, Int16Array), (x) => x / 32767),
  triangles: unpack(sheet.triangles, Uint16Array),
  segments: unpack(sheet.segments, Uint16Array),
});
const outside = unpackSheet(surface.sheet);
const cuts = surface.cuts.map(unpackSheet);
const isVector = surface.components > 1;
const isSolid = surface.dimension === 3;
const view = { shown: surface.functions[0], yaw: 0.6, pitch: 1.1, tags: null };

const SIGNED = [[20, 60, 130], [100, 165, 215], [240, 238, 234], [240, 150, 110], [150, 20, 35]];
const POSITIVE = [[45, 20, 85], [50, 95, 145], [35, 160, 135], [130, 205, 80], [250, 230, 60]];
const INK = [28, 36, 48];
const OF_MATERIALS = [[225, 222, 214], [250, 215, 150], [175, 215, 235], [190, 225, 180], [230, 190, 220]];
const OF_PARTS = [[70, 80, 95], [0, 150, 110], [225, 110, 0], [190, 60, 170], [0, 125, 205], [160, 140, 0]];
// Materials and parts count from 1. A tag holds one of each, and 0 stands for none.
const tagOf = (material, part) => material + 65536 * part;

/** Beyond the list the hue goes on by the golden angle, so that no two are alike. */
function colourIn(list, number) {
  const [middle, swing] = list === OF_PARTS ? [120, 100] : [205, 40];
  return list[Math.max(number - 1, 0)]
    ?? [0, 1, 2].map((channel) => Math.round(middle + swing * Math.cos(2.39996 * number + (2 * Math.PI * channel) / 3)));
}

/** 256 colours through the stops, three bytes each. */
function palette(stops) {
  return Uint8Array.from({ length: 768 }, (_, i) => {
    const place = (Math.floor(i / 3) / 256) * (stops.length - 1);
    const low = Math.floor(place);
    return stops[low][i % 3] + (place - low) * (stops[low + 1][i % 3] - stops[low][i % 3]);
  });
}

/** Each point's place, moved by a vector field, and its colour's place in the palette, from 0 to 1. */
function shape(sheet, part) {
  const values = unpack(sheet.values[surface.functions.indexOf(view.shown)], Int8Array);
  const width = surface.components;
  const count = sheet.points.length / 3;
  const places = sheet.points.slice();
  const levels = new Float32Array(count);
  for (let i = 0; i < count; ++i) {
    let square = 0;
    let value = 0;
    for (let c = 0; c < width; ++c) {
      const [re, im] = [values[i * width + c] / 127, values[(count + i) * width + c] / 127];
      const imaginaryShare = view.shown.imaginaryPeak / view.shown.peak;
      value = part === "im" ? im : re;
      square += part === "abs" ? re * re + (imaginaryShare * im) ** 2 : value * value;
      places[3 * i + c] += isVector && (part === "re" || part === "im") ? 0.2 * value : 0;
    }
    levels[i] = isVector || part === "abs" ? Math.sqrt(square) : (value + 1) / 2;
  }
  return { places, levels };
}

/** To pixels, and the height towards the viewer. */
function project(places, size) {
  const [yaw, pitch] = isSolid ? [view.yaw, view.pitch] : [0, 0];
  const scale = size / (isVector ? 2.45 : 2.04);
  const screen = new Float32Array(places.length);
  for (let i = 0; i < places.length; i += 3) {
    const across = places[i] * Math.cos(yaw) - places[i + 1] * Math.sin(yaw);
    const away = places[i] * Math.sin(yaw) + places[i + 1] * Math.cos(yaw);
    screen[i] = size / 2 + scale * across;
    screen[i + 1] = size / 2 - scale * (away * Math.cos(pitch) + places[i + 2] * Math.sin(pitch));
    screen[i + 2] = scale * (places[i + 2] * Math.cos(pitch) - away * Math.sin(pitch));
  }
  return screen;
}

/** For each point of the surface, how far it lies on the viewer's side of the cut, which is the side left out. */
function beyond(cut) {
  const side = Math.sign(project([0, 1, 2].map((axis) => Number(axis === cut.axis)), 1)[2]);
  return Float32Array.from({ length: outside.points.length / 3 },
                           (_, i) => side * (outside.points[3 * i + cut.axis] - cut.level));
}

/** `frame` has the image, and a height and a tag for each pixel. Without `colours` the tags give the colour. */
function paint(frame, { triangles }, screen, levels, colours, cutAway) {
  const { image, heights, tags } = frame;
  const size = image.width;
  for (let t = 0; t < triangles.length; t += 5) {
    const [a, b, c, material, part] = triangles.subarray(t, t + 5);
    const [x, y, z] = [screen[3 * a], screen[3 * a + 1], screen[3 * a + 2]];
    const [bx, by, bz] = [screen[3 * b] - x, screen[3 * b + 1] - y, screen[3 * b + 2] - z];
    const [cx, cy, cz] = [screen[3 * c] - x, screen[3 * c + 1] - y, screen[3 * c + 2] - z];
    const area = bx * cy - by * cx;
    const between = (at, s, r) => at[a] + s * (at[b] - at[a]) + r * (at[c] - at[a]);
    const source = colours ?? (part > 0 ? colourIn(OF_PARTS, part) : colourIn(OF_MATERIALS, material));
    // The light comes from the viewer.
    const light = 0.55 + (0.45 * Math.abs(area)) / Math.hypot(area, by * cz - bz * cy, bz * cx - bx * cz);
    const lastRow = Math.min(y + Math.max(0, by, cy), size - 1);
    const lastColumn = Math.min(x + Math.max(0, bx, cx), size - 1);
    for (let row = Math.max(Math.ceil(y + Math.min(0, by, cy)), 0); row <= lastRow; ++row) {
      for (let column = Math.max(Math.ceil(x + Math.min(0, bx, cx)), 0); column <= lastColumn; ++column) {
        const s = ((column - x) * cy - (row - y) * cx) / area;
        const r = ((row - y) * bx - (column - x) * by) / area;
        const pixel = row * size + column;
        // A little overlap closes the cracks that rounding opens between cells.
        if (Math.min(s, r, 1 - s - r) > -0.02 && z + s * bz + r * cz > heights[pixel]
            && !(cutAway && between(cutAway, s, r) > 0)) {
          heights[pixel] = z + s * bz + r * cz;
          tags[pixel] = tagOf(material, part);
          const first = colours ? 3 * Math.min(Math.max(Math.floor(256 * between(levels, s, r)), 0), 255) : 0;
          for (let channel = 0; channel < 3; ++channel) {
            image.data[4 * pixel + channel] = light * source[first + channel];
          }
          image.data[4 * pixel + 3] = 255;
        }
      }
    }
  }
}

function outlineTags({ image, tags }) {
  for (let pixel = 0; pixel < tags.length; ++pixel) {
    for (const next of [pixel + 1, pixel + image.width]) {
      if (tags[pixel] && tags[next] && tags[pixel] !== tags[next]) {
        image.data.set(INK, 4 * pixel);
        image.data.set(INK, 4 * next);
      }
    }
  }
}

/** The boundary of a plane domain, with a pen that stays inside it. `colourAt` is told the segment's ends, the share
 *  of the way between them, and its part. */
function drawSegments({ image, tags }, { segments }, screen, reach, colourAt) {
  const offsets = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  const pen = offsets.flatMap((down) => offsets.map((right) => down * image.width + right));
  for (let t = 0; t < segments.length; t += 4) {
    const [a, b, material, part] = segments.subarray(t, t + 4);
    const [dx, dy] = [screen[3 * b] - screen[3 * a], screen[3 * b + 1] - screen[3 * a + 1]];
    const steps = Math.ceil(Math.hypot(dx, dy)) || 1;
    for (let step = 0; step <= steps; ++step) {
      const [column, row] = [screen[3 * a] + (dx * step) / steps, screen[3 * a + 1] + (dy * step) / steps];
      const colour = colourAt(a, b, step / steps, part);
      for (const pixel of pen.map((offset) => Math.round(row) * image.width + Math.round(column) + offset)) {
        if (tags[pixel]) {
          image.data.set(colour, 4 * pixel);
          tags[pixel] = tagOf(material, part);
        }
      }
    }
  }
}

/** The directions of a solid's axes, in a corner of the picture. */
function drawAxes() {
  const [x0, y0] = project([0, 0, 0], 70);
  byId("axes").innerHTML = [..."xyz"].slice(0, isSolid ? 3 : 0).map((name, axis) => {
    const [x, y] = project([0, 1, 2].map((own) => Number(own === axis)), 70);
    return `<path d="M0 0L${x - x0} ${y - y0}"/><text x="${1.25 * (x - x0)}" y="${1.25 * (y - y0) + 4}">${name}</text>`;
  }).join("");
}

function draw() {
  const part = byId("part").value;
  const isPositive = isVector || part === "abs";
  const stops = isPositive ? POSITIVE : SIGNED;
  const context = byId("field").getContext("2d");
  const size = context.canvas.width;
  const frame = { image: context.createImageData(size, size), tags: new Uint32Array(size * size),
                  heights: new Float32Array(size * size).fill(-Infinity) };
  const cut = cuts[byId("cut").selectedIndex - 1];
  const [screen] = [outside, ...(cut ? [cut] : [])].map((sheet) => {
    const { places, levels } = shape(sheet, part);
    const own = project(places, size);
    paint(frame, sheet, own, levels, part === "names" ? null : palette(stops), cut && sheet !== cut && beyond(cut));
    return own;
  });
  byId("band").hidden = !view.shown.isSkin || part === "names";
  if (!byId("band").hidden) {
    const [{ levels }, colours] = [shape(outside, part), palette(stops)];
    drawSegments(frame, outside, screen, 12, (a, b, share) => {
      const first = 3 * Math.min(Math.floor(256 * (levels[a] + share * (levels[b] - levels[a]))), 255);
      return colours.subarray(first, first + 3);
    });
  }
  if (byId("outlines").checked) {
    outlineTags(frame);
    drawSegments(frame, outside, screen, 2, (_a, _b, _share, own) => colourIn(OF_PARTS, own));
  }
  drawAxes();
  context.putImageData(frame.image, 0, 0);
  view.tags = frame.tags;
  byId("legend").style.visibility = part === "names" ? "hidden" : "";
  byId("colours").style.background = `linear-gradient(to right, ${stops.map((stop) => `rgb(${stop})`)})`;
  const peak = part === "im" ? view.shown.imaginaryPeak : view.shown.peak;
  byId("low").textContent = isPositive ? "0" : (-peak).toPrecision(3);
  byId("high").textContent = peak.toPrecision(3);
  // A solid's surface has the colours of its parts only in their own view.
  byId("parts").hidden = part !== "names" && (isSolid || !byId("outlines").checked);
  byId("materials").hidden = part !== "names";
}

function show(shown) {
  view.shown = shown;
  byId("function").value = shown.name;
  for (const element of document.querySelectorAll("[data-row]")) {
    element.classList.toggle("chosen", Number(element.dataset.row) === shown.row);
  }
  draw();
}

const titleOfPart = ({ name, condition }) => (condition === "none" ? name : `${name}: ${condition}`);

function fillKey(id, titles, colours) {
  const most = 24;
  titles.slice(0, most).forEach((title, i) => {
    const item = byId(id).appendChild(document.createElement("li"));
    item.style.borderColor = `rgb(${colourIn(colours, i + 1)})`;
    item.textContent = i + 1 === most && titles.length > most ? `and ${titles.length - i} more` : title;
  });
}

function namePointed(event) {
  const { width, clientWidth } = event.target;
  const [column, row] = [event.offsetX, event.offsetY].map((offset) => Math.floor((offset * width) / clientWidth));
  const tag = view.tags[row * width + column];
  const [material, part] = [surface.materials[(tag % 65536) - 1], surface.boundary[Math.floor(tag / 65536) - 1]];
  byId("pointed").textContent = [material && `material ${material}`, part && `part ${titleOfPart(part)}`]
    .filter(Boolean).join(", ");
}

document.querySelectorAll("#eigenvalues tr:not(:first-child)").forEach((row, i) => {
  row.dataset.row = i + 1;
  row.tabIndex = 0;
});
for (const element of document.querySelectorAll("[data-row]")) {
  const own = surface.functions.filter((one) => one.row === Number(element.dataset.row));
  // Choosing a multiple eigenvalue again shows its next function.
  const choose = () => own.length > 0 && show(own[(own.indexOf(view.shown) + 1) % own.length]);
  element.classList.add("choosable");
  element.addEventListener("click", choose);
  element.addEventListener("keydown", (event) => event.key === "Enter" && choose());
}
surface.functions.forEach((one) => byId("function").add(new Option(one.name)));
cuts.forEach((cut) => byId("cut").add(new Option(cut.title)));
byId("cut").hidden = cuts.length === 0;
if (surface.materials.length > 0) {
  byId("part").add(new Option("materials and parts", "names"));
}
byId("outlines").parentElement.hidden = surface.materials.length === 0;
fillKey("materials", surface.materials, OF_MATERIALS);
fillKey("parts", surface.boundary.map(titleOfPart), OF_PARTS);
byId("function").addEventListener("change", (event) => show(surface.functions[event.target.selectedIndex]));
["part", "cut", "outlines"].forEach((id) => byId(id).addEventListener("change", draw));
byId("field").addEventListener("pointermove", (event) => {
  if (isSolid && event.buttons === 1) {
    view.yaw += event.movementX / 100;
    view.pitch -= event.movementY / 100;
    draw();
  }
  namePointed(event);
});
show(view.shown);
// After Back a browser may restore the menus, and tells no listener.
window.addEventListener("pageshow", () => show(surface.functions[byId("function").selectedIndex]));
