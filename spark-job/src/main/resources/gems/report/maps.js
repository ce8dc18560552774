// Draws values on the graph. Maps of the whole graph share one view, so zooming one zooms them all. The
// map of a local atom has its own, around its region.
'use strict';

const data = JSON.parse(document.getElementById('data').textContent);
const MISSING = 65535;
const SHADES = 65;
const SIGNED = ['#08407f', '#2f7ebc', '#92c0de', '#e4e4e4', '#f4a77f', '#d1503c', '#800c22'];
const LEVEL = ['#ebe9b4', '#a5d6a7', '#4db6b0', '#2485b5', '#28479a', '#1a1450'];
const OUTSIDE = '#c9d0da';
const PARTS = ['#0072b2', '#d55e00', '#009e73', '#e69f00', '#56b4e9', '#cc79a7', '#222222', '#e3d327'];

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children); // Strings become text nodes, never markup.
  return made;
}

function shorts(base64) {
  const bytes = atob(base64);
  const values = new Uint16Array(bytes.length / 2);
  for (let i = 0; i < values.length; i++) {
    values[i] = bytes.charCodeAt(2 * i) << 8 | bytes.charCodeAt(2 * i + 1);
  }
  return values;
}

function unpack(field, factor = 1) {
  const step = (field.high - field.low) / (MISSING - 1);
  return Float64Array.from(shorts(field.codes), code => {
    const value = field.low + code * step;
    return code === MISSING ? NaN : Math.abs(value) < step ? 0 : factor * value;
  });
}

function format(value, digits = 3) {
  const size = Math.abs(value);
  const text = size !== 0 && (size < 1e-4 || size >= 1e9)
    ? value.toExponential(digits - 1)
    : value.toLocaleString('en', {maximumSignificantDigits: digits});
  return value === 0 ? '0' : text.replace('-', '−');
}

function shade(stops, share) {
  const at = Math.min(share * (stops.length - 1), stops.length - 1.000001);
  const channel = (stop, c) => parseInt(stops[stop].slice(1 + 2 * c, 3 + 2 * c), 16);
  const mix = c => channel(Math.floor(at), c) * (1 - at % 1) + channel(Math.floor(at) + 1, c) * (at % 1);
  return `rgb(${[0, 1, 2].map(c => Math.round(mix(c)))})`;
}

function legend(stops, labels, unit) {
  const bar = element('div', 'bar');
  bar.style.background = `linear-gradient(90deg,${stops})`;
  const ticks = element('div', 'ticks', ...labels.map(label => element('span', '', label)));
  return element('div', 'legend', bar, ticks, element('div', 'unit', unit));
}

// A scale gives each value a colour, whose place in the palette sets its dot's size and layer. Where a
// few nodes dwarf the rest, a signed scale is cut short and a level scale takes square roots.
function scaleOf(spec, values) {
  const spanned = spec.range ? Float64Array.from(spec.range.flatMap(field => [...unpack(data.fields[field])])) : values;
  const known = spanned.filter(value => !Number.isNaN(value));
  const signed = spec.kind === 'signed';
  const origin = signed || spec.kind === 'graph' || known.length === 0 ? 0 : known.reduce((a, b) => Math.min(a, b));
  const sizes = known.map(value => Math.abs(value - origin)).sort();
  const quantile = share => sizes[Math.ceil(share * (sizes.length - 1))];
  const cut = signed && quantile(0.99) < quantile(1) / 1.4;
  const reach = (cut ? Math.max(quantile(0.99), quantile(1) / 2.5) : quantile(1)) || 1;
  const power = !signed && quantile(0.8) < reach / 4 ? 2 : 1;
  const share = value => signed ? 0.5 + value / reach / 2 : Math.max(0, (value - origin) / reach) ** (1 / power);
  const digits = Math.min(8, 3 + Math.max(0, Math.floor(Math.log10(Math.abs(origin) / reach + 1e-9))));
  const [below, above] = cut ? ['≤ ', '≥ '] : ['', ''];
  const labels = signed
    ? [below + format(-reach), '0', above + format(reach)]
    : [0, 0.5, 1].map(at => format(origin + reach * at ** power, digits));
  const stops = signed ? SIGNED : LEVEL;
  return {
    colours: Array.from({length: SHADES}, (_, i) => shade(stops, i / (SHADES - 1))),
    index: value => Math.round((SHADES - 1) * Math.min(1, Math.max(0, share(value)))),
    size: i => power > 1 ? 1.3 + 0.4 * i / (SHADES - 1) : 1.15 + (signed ? 0.6 : 0.2) * Math.abs(2 * i / (SHADES - 1) - 1),
    legend: legend(stops, labels, [spec.unit, power > 1 && 'square-root scale'].filter(Boolean).join(', ')),
    describe: value => Number.isNaN(value) ? 'missing' : format(value, digits),
  };
}

function partScale(values) {
  const index = Math.round;
  const counts = new Map();
  values.forEach(value => counts.set(index(value), (counts.get(index(value)) ?? 0) + 1));
  const keys = [...counts.keys()].sort();
  const swatches = keys.map(key => {
    const swatch = element('i', '');
    swatch.style.background = PARTS[key];
    return element('span', '', swatch, format(counts.get(key), 9));
  });
  return {
    colours: PARTS,
    index,
    size: () => 1,
    legend: element('div', 'legend', element('div', 'swatches', ...swatches), element('div', 'unit', 'nodes in each part')),
    describe: value => `part ${keys.indexOf(index(value)) + 1}`,
  };
}

const places = unpack(data.places);

const dense = data.shown > 2000; // So many dots merge into surfaces.
const everyNode = Array.from({length: data.shown}, (_, node) => node);

// The usual distance between neighbouring nodes, from the area of the grid cells that hold one.
function spacingOf(nodes, side) {
  let spacing = side / Math.sqrt(nodes.length);
  for (let round = 0; round < 3; round++) {
    const cell = 2 * spacing;
    const cells = new Set(nodes.map(i => Math.floor(places[2 * i] / cell) * 1e6 + Math.floor(places[2 * i + 1] / cell)));
    spacing = Math.min(spacing, cell * Math.sqrt(cells.size / nodes.length));
  }
  return spacing;
}

// A rectangle of the layout, and how the reader has moved and zoomed it.
function viewOf(x, y, width, height, spacing) {
  return {x, y, zoom: 1, home: {x, y, zoom: 1}, width, height, spacing};
}

const wholeView = viewOf(data.width / 2, data.height / 2, data.width, data.height, spacingOf(everyNode, 1));

// On the globe, a region may lie across the cut at the map's edge.
const wrapped = across => data.globe.around ? across - data.globe.around * Math.round(across / data.globe.around) : across;

function viewAround(nodes) {
  const range = values => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
  const [bottom, top] = range(nodes.map(node => places[2 * node + 1]));
  const [left, right] = [data.width / 2, 0]
    .map(middle => range(nodes.map(node => middle + wrapped(places[2 * node] - middle))))
    .reduce((a, b) => b[1] - b[0] < 0.9 * (a[1] - a[0]) ? b : a);
  const side = Math.max(right - left, top - bottom);
  const spacing = Math.min(wholeView.spacing, data.ids.length > data.shown && side > 0 ? spacingOf(nodes, side) : 1);
  const margin = 0.12 * side + Math.min(4 * spacing, 0.12);
  const [width, height] = [right - left + margin, top - bottom + margin];
  if (width > 0.9 * data.width && height > 0.9 * data.height) return {...wholeView, ...wholeView.home};
  return viewOf((left + right) / 2, (bottom + top) / 2, Math.min(width, data.width), Math.min(height, data.height), spacing);
}

function sharpPen(canvas) {
  const density = Math.max(2, devicePixelRatio);
  [canvas.width, canvas.height] = [canvas.clientWidth * density, canvas.clientHeight * density];
  const pen = canvas.getContext('2d');
  pen.scale(density, density);
  return pen;
}

const tip = document.body.appendChild(element('div', 'tip'));
const reset = document.body.appendChild(element('button', 'reset', 'Reset the zoom'));
const maps = new Set();
const stale = new Set();
tip.hidden = reset.hidden = true;

class GraphMap {
  constructor(holder, spec) {
    this.spec = spec;
    this.canvas = element('canvas', '');
    this.canvas.style.aspectRatio = Math.min(1.7, Math.max(0.85, data.width / data.height || 1));
    let node = 0;
    this.region = data.fields[spec.field]?.steps?.map(step => node += step);
    this.nodes = this.region ?? everyNode;
    this.view = this.region?.length ? viewAround(this.region) : wholeView;
    if (this.region) this.canvas.style.aspectRatio = 1.3;
    this.canvas.setAttribute('role', 'img');
    this.canvas.setAttribute('aria-label', spec.title);
    this.holder = holder;
    holder.replaceChildren(this.canvas);
    this.listen();
    maps.add(this);
    redraw([this]);
  }

  prepare() {
    if (this.spec.kind === 'graph') {
      this.ends = shorts(this.spec.ends);
      this.values = unpack(this.spec.weights);
      this.scale = scaleOf(this.spec, this.values);
    } else {
      this.values = unpack(data.fields[this.spec.field], this.spec.factor);
      this.scale = this.spec.kind === 'parts' ? partScale(this.values) : scaleOf(this.spec, this.values);
    }
    this.layers = this.scale.colours.map(() => []);
    this.gaps = [];
    this.values.forEach((value, i) => (Number.isNaN(value) ? this.gaps : this.layers[this.scale.index(value)]).push(this.region?.[i] ?? i));
    if (this.region) {
      const inside = new Set(this.region);
      this.outside = everyNode.filter(node => !inside.has(node));
      this.locator = element('canvas', 'locator');
    }
    this.holder.append(this.region ? element('div', 'key', this.locator, this.scale.legend) : this.scale.legend);
  }

  // Pixels per unit of the layout, and the pixel of a node.
  measure(canvas = this.canvas, view = this.view, border = dense ? 8 : 24) {
    const {clientWidth: width, clientHeight: height} = canvas;
    const unit = view.zoom * Math.min((width - border) / (view.width || 1e-3), (height - border) / (view.height || 1e-3));
    const across = this.region && canvas === this.canvas ? wrapped : distance => distance;
    return {
      width, height, unit,
      x: node => width / 2 + unit * across(places[2 * node] - view.x),
      y: node => height / 2 - unit * (places[2 * node + 1] - view.y),
    };
  }

  draw() {
    if (!this.scale) this.prepare();
    const at = this.measure();
    const pen = sharpPen(this.canvas);
    const smallest = dense ? 0.5 : at.width / 110 / Math.max(1, data.shown / 250) ** 0.5;
    const radius = Math.min(8, Math.max(smallest, (dense ? 0.5 : 0.37) * this.view.spacing * at.unit));
    if (this.region) {
      pen.fillStyle = dense ? '#eef1f6' : OUTSIDE;
      this.dots(pen, at, this.outside, (dense ? 1.4 : 0.55) * radius, 'fill');
      this.locate(at);
    }
    const order = this.layers.map((_, i) => i).sort((a, b) => this.scale.size(a) - this.scale.size(b));
    for (const i of order) {
      pen.fillStyle = pen.strokeStyle = this.scale.colours[i];
      if (this.ends) this.lines(pen, at, this.layers[i]);
      else this.dots(pen, at, this.layers[i], radius * this.scale.size(i), 'fill');
    }
    pen.fillStyle = pen.strokeStyle = '#555';
    if (this.ends && radius > 1.5) this.dots(pen, at, everyNode, radius / 3, 'fill');
    pen.lineWidth = 0.5;
    this.dots(pen, at, this.gaps, radius * 0.7, 'stroke');
    pen.strokeStyle = '#000';
    pen.lineWidth = 1;
    this.dots(pen, at, this.spec.marked ?? [], 1.7 * radius + 3, 'stroke');
    if (data.globe.kilometres) this.ruler(pen, at);
  }

  // The whole graph in small, with the region and the frame of the zoomed map.
  locate(zoomed) {
    const at = this.measure(this.locator, {...wholeView, ...wholeView.home}, 6);
    const pen = sharpPen(this.locator);
    const stride = Math.ceil(data.shown / 16384);
    const radius = Math.min(1.1, Math.max(0.4, 0.5 * wholeView.spacing * Math.sqrt(stride) * at.unit));
    pen.fillStyle = OUTSIDE;
    this.dots(pen, at, this.outside.filter((_, i) => i % stride === 0), radius, 'fill');
    pen.fillStyle = pen.strokeStyle = '#1d2430';
    this.dots(pen, at, this.region, radius, 'fill');
    const [width, height] = [zoomed.width, zoomed.height].map(side => Math.max(6, side * at.unit / zoomed.unit));
    const x = at.width / 2 + at.unit * (this.view.x - data.width / 2);
    const y = at.height / 2 - at.unit * (this.view.y - data.height / 2);
    pen.strokeStyle = '#d55e00';
    const turns = data.globe.around < 1.1 * data.width ? [-data.globe.around, 0, data.globe.around] : [0];
    for (const turn of turns) pen.strokeRect(x + turn * at.unit - width / 2, y - height / 2, width, height);
  }

  dots(pen, at, nodes, radius, paint) {
    for (const node of nodes) {
      const x = at.x(node), y = at.y(node);
      if (x < -radius || y < -radius || x > at.width + radius || y > at.height + radius) continue;
      if (radius < 1.2 && paint === 'fill') {
        pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      } else {
        pen.beginPath();
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        pen[paint]();
      }
    }
  }

  lines(pen, at, edges) {
    pen.lineWidth = this.values.length > 20000 ? 0.5 : 0.9;
    for (const edge of edges) {
      const from = this.ends[2 * edge], to = this.ends[2 * edge + 1];
      pen.beginPath();
      pen.moveTo(at.x(from), at.y(from));
      pen.lineTo(at.x(to), at.y(to));
      pen.stroke();
    }
  }

  ruler(pen, at) {
    const most = at.width / 4 / at.unit * data.globe.kilometres;
    const decade = 10 ** Math.floor(Math.log10(most));
    const length = decade * [5, 2, 1].find(step => step * decade <= most * 1.0001);
    pen.fillStyle = '#666';
    pen.font = '10px system-ui,sans-serif';
    pen.fillRect(8, at.height - 8, length / data.globe.kilometres * at.unit, 1);
    pen.fillText(`${format(length)} km`, 8, at.height - 12);
  }

  listen() {
    const view = this.view;
    this.canvas.ondblclick = event => {
      const at = this.measure();
      const change = event.shiftKey ? Math.max(0.5, 1 / view.zoom) : 2;
      view.x += (event.offsetX - at.width / 2) / at.unit * (1 - 1 / change);
      view.y -= (event.offsetY - at.height / 2) / at.unit * (1 - 1 / change);
      view.zoom *= change;
      viewChanged(view);
    };
    this.canvas.onpointerleave = () => { tip.hidden = true; };
    this.canvas.onpointermove = event => {
      const at = this.measure();
      if (event.buttons === 1 && view.zoom > 1) {
        view.x -= event.movementX / at.unit;
        view.y += event.movementY / at.unit;
        viewChanged(view);
      } else if (this.scale) {
        this.point(event, at);
      }
    };
  }

  point(event, at) {
    let nearest = -1, least = 12 ** 2;
    this.nodes.forEach((node, i) => {
      const distance = (at.x(node) - event.offsetX) ** 2 + (at.y(node) - event.offsetY) ** 2;
      if (distance < least) [nearest, least] = [i, distance];
    });
    tip.hidden = nearest < 0;
    if (nearest < 0) return;
    tip.textContent = data.ids[this.nodes[nearest]] + (this.ends ? '' : `: ${this.scale.describe(this.values[nearest])}`);
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${event.clientY + 14}px`;
  }
}

// Draws for a moment at a time, nearest the screen first, so that large graphs never freeze the page.
function redraw(changed) {
  if (stale.size === 0) setTimeout(drawSome);
  changed.forEach(map => stale.add(map));
  document.body.dataset.state = 'drawing';
}

function drawSome() {
  const distance = map => Math.abs(map.canvas.getBoundingClientRect().top - innerHeight / 3);
  const until = performance.now() + 30;
  for (const map of [...stale].sort((a, b) => distance(a) - distance(b))) {
    stale.delete(map);
    if (map.canvas.isConnected) map.draw();
    else maps.delete(map);
    if (performance.now() > until) break;
  }
  if (stale.size > 0) setTimeout(drawSome);
  else document.body.dataset.state = 'ready';
}

function viewChanged(view) {
  if (view.zoom === 1) Object.assign(view, view.home);
  reset.hidden = [...maps].every(map => map.view.zoom === 1);
  redraw([...maps].filter(map => map.view === view));
}

reset.onclick = () => {
  for (const view of new Set([...maps].map(map => map.view).filter(view => view.zoom > 1))) {
    view.zoom = 1;
    viewChanged(view);
  }
};
addEventListener('resize', () => redraw(maps));
document.querySelectorAll('[data-map]').forEach(holder => new GraphMap(holder, data.maps[holder.dataset.map]));
