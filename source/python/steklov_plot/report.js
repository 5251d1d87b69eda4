// Draws the chosen eigenfunction on the triangles of surface.py. They are filled pixel by pixel, with a depth buffer,
// so the page needs neither a library nor WebGL.
"use strict";

const byId = (id) => document.getElementById(id);
const surface = JSON.parse(byId("surface").textContent);
const unpack = (text, Kind) => new Kind(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
const points = Float32Array.from(unpack(surface.points, Int16Array), (x) => x / 32767);
const triangles = unpack(surface.triangles, Uint16Array);
const count = points.length / 3;
const isVector = surface.components > 1;
const isSolid = surface.dimension === 3;
const view = { shown: surface.functions[0], yaw: 0.6, pitch: 1.1 };

const SIGNED = [[20, 60, 130], [100, 165, 215], [240, 238, 234], [240, 150, 110], [150, 20, 35]];
const POSITIVE = [[45, 20, 85], [50, 95, 145], [35, 160, 135], [130, 205, 80], [250, 230, 60]];

/** 256 colours through the stops, three bytes each. */
function palette(stops) {
  return Uint8Array.from({ length: 768 }, (_, i) => {
    const place = (Math.floor(i / 3) / 256) * (stops.length - 1);
    const low = Math.floor(place);
    return stops[low][i % 3] + (place - low) * (stops[low + 1][i % 3] - stops[low][i % 3]);
  });
}

/** Each point's place, moved by a vector field, and its colour's place in the palette, from 0 to 1. */
function shape(part) {
  const values = unpack(view.shown.values, Int8Array);
  const width = surface.components;
  const places = points.slice();
  const levels = new Float32Array(count);
  for (let i = 0; i < count; ++i) {
    let square = 0;
    let value = 0;
    for (let c = 0; c < width; ++c) {
      const [re, im] = [values[i * width + c] / 127, values[(count + i) * width + c] / 127];
      value = part === "im" ? im : re;
      square += part === "abs" ? re * re + im * im : value * value;
      places[3 * i + c] += isVector && part !== "abs" ? 0.2 * value : 0;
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

function paint(image, screen, levels, colours) {
  const size = image.width;
  const heights = new Float32Array(size * size).fill(-Infinity);
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [triangles[t], triangles[t + 1], triangles[t + 2]];
    const [x, y, z] = [screen[3 * a], screen[3 * a + 1], screen[3 * a + 2]];
    const [bx, by, bz] = [screen[3 * b] - x, screen[3 * b + 1] - y, screen[3 * b + 2] - z];
    const [cx, cy, cz] = [screen[3 * c] - x, screen[3 * c + 1] - y, screen[3 * c + 2] - z];
    const area = bx * cy - by * cx;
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
        if (Math.min(s, r, 1 - s - r) > -0.02 && z + s * bz + r * cz > heights[pixel]) {
          heights[pixel] = z + s * bz + r * cz;
          const level = levels[a] + s * (levels[b] - levels[a]) + r * (levels[c] - levels[a]);
          const colour = 3 * Math.min(Math.max(Math.floor(256 * level), 0), 255);
          for (let channel = 0; channel < 3; ++channel) {
            image.data[4 * pixel + channel] = light * colours[colour + channel];
          }
          image.data[4 * pixel + 3] = 255;
        }
      }
    }
  }
}

function draw() {
  const part = byId("part").value;
  const isPositive = isVector || part === "abs";
  const stops = isPositive ? POSITIVE : SIGNED;
  const context = byId("field").getContext("2d");
  const image = context.createImageData(context.canvas.width, context.canvas.height);
  const { places, levels } = shape(part);
  paint(image, project(places, image.width), levels, palette(stops));
  context.putImageData(image, 0, 0);
  byId("colours").style.background = `linear-gradient(to right, ${stops.map((stop) => `rgb(${stop})`)})`;
  byId("low").textContent = isPositive ? "0" : (-view.shown.peak).toPrecision(3);
  byId("high").textContent = view.shown.peak.toPrecision(3);
}

function show(shown) {
  view.shown = shown;
  byId("function").value = shown.name;
  for (const element of document.querySelectorAll("[data-row]")) {
    element.classList.toggle("chosen", Number(element.dataset.row) === shown.row);
  }
  draw();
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
byId("function").addEventListener("change", (event) => show(surface.functions[event.target.selectedIndex]));
byId("part").addEventListener("change", draw);
byId("field").addEventListener("pointermove", (event) => {
  if (isSolid && event.buttons === 1) {
    view.yaw += event.movementX / 100;
    view.pitch -= event.movementY / 100;
    draw();
  }
});
show(view.shown);
