#include "report/zoomed_field.h"

namespace dealieti::internal
{
const char *const zoomed_field_script = R"js({
const figure = document.getElementById('zoomed'), canvas = figure.querySelector('canvas');
const names = Array.from(figure.querySelectorAll('li'), item => item.textContent);
const order = Number(canvas.dataset.order), m = order + 1;
figure.style.display = '';

// A tile has m by m samples of x, y, u and the field.
function readTiles() {
  const text = atob(canvas.dataset.samples), data = new DataView(new ArrayBuffer(text.length));
  for (let i = 0; i < text.length; ++i) data.setUint8(i, text.charCodeAt(i));
  let at = 0;
  const whole = () => data.getUint16((at += 2) - 2, true);
  const real = () => data.getFloat64((at += 8) - 8, true);
  const tiles = [];
  while (at < text.length) {
    const region = whole(), nx = whole(), ny = whole();
    const all = [0, 1, 2, 3].map(() => {
      const low = real(), step = real();
      return Array.from({length: nx * ny}, () => low + step * whole());
    });
    for (let j = 0; j + 1 < ny; j += order)
      for (let i = 0; i + 1 < nx; i += order) {
        const values = all.map(some => Array.from({length: m * m},
          (_, k) => some[(j + Math.floor(k / m)) * nx + i + k % m]));
        tiles.push({region, values, low: values.map(some => Math.min(...some)),
                    high: values.map(some => Math.max(...some))});
      }
  }
  return tiles;
}
const tiles = readTiles();
const low = [0, 1, 2].map(q => tiles.reduce((a, tile) => Math.min(a, tile.low[q]), Infinity));
const high = [0, 1, 2].map(q => tiles.reduce((a, tile) => Math.max(a, tile.high[q]), -Infinity));

// Fields are unbounded at corners, so the scale ends where it holds most of the field's square.
function findTop() {
  const cells = [];
  for (const {values: [x, y, , b]} of tiles)
    for (let k = 0; k < m * order; ++k)
      if (k % m < order) {
        const area = Math.abs((x[k + m + 1] - x[k]) * (y[k + m] - y[k + 1]) -
                              (y[k + m + 1] - y[k]) * (x[k + m] - x[k + 1]));
        const least = Math.min(b[k], b[k + 1], b[k + m], b[k + m + 1]);
        cells.push([least, area * least * least]);
      }
  cells.sort((a, b) => b[0] - a[0]);
  let rest = 0.002 * cells.reduce((sum, cell) => sum + cell[1], 0);
  const top = cells.find(cell => (rest -= cell[1]) <= 0)[0] || 1;
  const unit = 10 ** Math.floor(Math.log10(top)) / 5;
  return Math.ceil(top / unit - 0.01) * unit;
}
const top = findTop(), shown = (number, digits) => {
  const rounded = Number(number.toPrecision(digits));
  return rounded && Math.abs(Math.log10(Math.abs(rounded))) > 4 ? rounded.toExponential() : rounded;
};
figure.querySelector('.scale').style.background = `linear-gradient(to right,${canvas.dataset.colors})`;
for (let i = 0; i <= 4; ++i)
  figure.querySelector('.ticks').appendChild(document.createElement('span')).textContent =
    (i === 4 ? '≥ ' : '') + shown(top * i / 4, 3);
const stops = canvas.dataset.colors.split(',');
const palette = Uint8Array.from({length: 3 * 256}, (_, k) => {
  const place = Math.floor(k / 3) / 255.001 * (stops.length - 1), i = Math.floor(place);
  const part = stop => parseInt(stop.substr(1 + 2 * (k % 3), 2), 16);
  return part(stops[i]) * (i + 1 - place) + part(stops[i + 1]) * (place - i);
});

// Lagrange's polynomials at the ends of n even steps.
const knownWeights = [];
const weights = n => knownWeights[n] ??= Float64Array.from({length: (n + 1) * m}, (_, k) => {
  let product = 1;
  for (let j = 0; j < m; ++j)
    if (j !== k % m) product *= (Math.floor(k / m) / n * order - j) / (k % m - j);
  return product;
});

const mostSteps = 96, grid = [0, 1, 2, 3].map(() => new Float64Array((mostSteps + 1) ** 2));
const view = {};
let width = 0, height = 0, regions, potential, strength;

function fillTriangle(a, b, c, region) {
  const [x, y, u, f] = grid;
  const bx = x[b] - x[a], by = y[b] - y[a], cx = x[c] - x[a], cy = y[c] - y[a];
  const area = bx * cy - by * cx;
  const left = Math.max(0, Math.ceil(Math.min(x[a], x[b], x[c])));
  const right = Math.min(width - 1, Math.max(x[a], x[b], x[c]));
  const bottom = Math.min(height - 1, Math.max(y[a], y[b], y[c]));
  for (let j = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]))); j <= bottom; ++j)
    for (let i = left; i <= right; ++i) {
      const s = ((i - x[a]) * cy - (j - y[a]) * cx) / area;
      const t = ((j - y[a]) * bx - (i - x[a]) * by) / area;
      if (s > -1e-6 && t > -1e-6 && s + t < 1.000001) {
        regions[j * width + i] = region;
        potential[j * width + i] = u[a] + s * (u[b] - u[a]) + t * (u[c] - u[a]);
        strength[j * width + i] = f[a] + s * (f[b] - f[a]) + t * (f[c] - f[a]);
      }
    }
}

function fillTile({region, values, low, high}) {
  const origin = [view.x - width / 2 / view.zoom, view.y + height / 2 / view.zoom, 0, 0];
  const factor = [view.zoom, -view.zoom, 1, 1];
  const reach = 0.6 * (high[0] - low[0] + high[1] - low[1]);
  if (Math.abs((low[0] + high[0]) / 2 - view.x) - reach > width / 2 / view.zoom ||
      Math.abs((low[1] + high[1]) / 2 - view.y) - reach > height / 2 / view.zoom) return;
  const span = (a, b) => Math.hypot(values[0][a] - values[0][b], values[1][a] - values[1][b]);
  const steps = length => Math.min(mostSteps, 1 + Math.floor(length * view.zoom / 4));
  const nx = steps(Math.max(span(0, order), span(m * order, m * m - 1)));
  const ny = steps(Math.max(span(0, m * order), span(order, m * m - 1)));
  const wx = weights(nx), wy = weights(ny), row = [];
  for (let q = 0; q < 4; ++q)
    for (let j = 0; j <= ny; ++j) {
      for (let k = 0; k < m; ++k) {
        row[k] = 0;
        for (let l = 0; l < m; ++l) row[k] += wy[j * m + l] * (values[q][l * m + k] - origin[q]);
      }
      for (let i = 0; i <= nx; ++i) {
        let sum = 0;
        for (let k = 0; k < m; ++k) sum += wx[i * m + k] * row[k];
        grid[q][j * (nx + 1) + i] = sum * factor[q];
      }
    }
  for (let j = 0; j < ny; ++j)
    for (let k = j * (nx + 1); k < j * (nx + 1) + nx; ++k) {
      fillTriangle(k, k + 1, k + nx + 2, region);
      fillTriangle(k, k + nx + 2, k + nx + 1, region);
    }
}

// Tiles of different sizes may leave a pixel between them.
function closeCracks() {
  for (let p = width; p < regions.length - width; ++p)
    if (regions[p] < 0)
      for (let step = 1; step <= width; step += width - 1)
        if (regions[p - step] >= 0 && regions[p + step] >= 0) {
          regions[p] = regions[p - step];
          potential[p] = (potential[p - step] + potential[p + step]) / 2;
          strength[p] = strength[p - step];
        }
}

function paint() {
  let least = Infinity, most = -Infinity;
  for (let p = 0; p < regions.length; ++p)
    if (regions[p] >= 0) {
      least = Math.min(least, potential[p]);
      most = Math.max(most, potential[p]);
    }
  // Lines only ever come between those that are there, and none lies at a round share of the range.
  const range = high[2] - low[2], isFlat = !(range > 1e-10 * Math.abs(high[2]));
  const doubling = 2 ** Math.min(20, Math.round(Math.log2(range / (most - least))));
  const density = 28 * doubling / range, first = low[2] + range / 84;
  const image = new ImageData(width, height), pixels = image.data;
  const slope = (p, step) => regions[p + step] >= 0 ? potential[p + step] - potential[p]
    : regions[p - step] >= 0 ? potential[p] - potential[p - step] : 0;
  for (let p = 0; p < regions.length; ++p) {
    if (regions[p] < 0) continue;
    const dx = slope(p, p % width + 1 < width ? 1 : -1), dy = slope(p, width);
    const place = (potential[p] - first) * density, spacing = 1 / density / Math.sqrt(dx * dx + dy * dy);
    const distance = Math.abs(place - Math.round(place)) * spacing;
    // Crowded lines fade, or they would hide the colour.
    const ink = 0.7 * Math.min(1, spacing * spacing / 16);
    const isBorder = (p % width + 1 < width && regions[p + 1] !== regions[p]) ||
      (p + width < regions.length && regions[p + width] !== regions[p]) ||
      (p % width > 0 && regions[p - 1] < 0) || regions[p - width] < 0;
    const cover = isBorder ? 0.95 : !isFlat && distance < 1 ? ink * (1 - distance) : 0;
    const color = 3 * Math.max(0, Math.min(255, Math.floor(strength[p] / top * 256)));
    for (let c = 0; c < 3; ++c) pixels[4 * p + c] = palette[color + c] * (1 - cover) + 24 * cover;
    pixels[4 * p + 3] = 255;
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
}

let isDue = false;
function draw() {
  isDue = false;
  regions.fill(-1);
  tiles.forEach(fillTile);
  closeCracks();
  paint();
}
function redraw() {
  if (!isDue) requestAnimationFrame(draw);
  isDue = true;
}
const wholeZoom = () => 0.98 * Math.min(width / (high[0] - low[0]), height / (high[1] - low[1]));
function showAll() {
  Object.assign(view, {x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2, zoom: wholeZoom()});
  draw();
}
function resize() {
  const sharpness = Math.min(2, devicePixelRatio), magnification = view.zoom / wholeZoom();
  width = canvas.width = Math.max(2, Math.round(canvas.clientWidth * sharpness));
  height = canvas.height = Math.max(2, Math.round(canvas.clientHeight * sharpness));
  regions = new Int32Array(width * height);
  potential = new Float64Array(width * height);
  strength = new Float64Array(width * height);
  view.zoom = magnification * wholeZoom();
  magnification ? draw() : showAll();
}
function zoomAt(i, j, factor) {
  const zoom = Math.max(wholeZoom() / 2, Math.min(1e6 * wholeZoom(), view.zoom * factor));
  view.x += (i - width / 2) * (1 / view.zoom - 1 / zoom);
  view.y -= (j - height / 2) * (1 / view.zoom - 1 / zoom);
  view.zoom = zoom;
  redraw();
}
const pixelOf = event => [Math.floor(event.offsetX * width / canvas.clientWidth),
                          Math.floor(event.offsetY * height / canvas.clientHeight)];
canvas.onwheel = event => {
  event.preventDefault();
  zoomAt(...pixelOf(event), event.deltaY < 0 ? 1.25 : 0.8);
};
let held;
canvas.onpointerdown = event => held = pixelOf(event);
canvas.onpointermove = event => {
  const [i, j] = pixelOf(event), p = j * width + i;
  if (event.buttons === 1 && held) {
    view.x -= (i - held[0]) / view.zoom;
    view.y += (j - held[1]) / view.zoom;
    held = [i, j];
    return redraw();
  }
  figure.querySelector('output').textContent = !(regions[p] >= 0) ? '' :
    `|${canvas.dataset.name}| = ${shown(Math.max(0, strength[p]), 3)} at (` +
    `${shown(view.x + (i - width / 2) / view.zoom, 5)}, ` +
    `${shown(view.y - (j - height / 2) / view.zoom, 5)})` +
    (names[regions[p]] ? ' in ' + names[regions[p]] : '');
};
const [closer, further, all] = figure.querySelectorAll('button');
closer.onclick = () => zoomAt(width / 2, height / 2, 2);
further.onclick = () => zoomAt(width / 2, height / 2, 0.5);
all.onclick = canvas.ondblclick = showAll;
new ResizeObserver(resize).observe(canvas);
})js";
} // namespace dealieti::internal
