// Streets and routes on a canvas. Positions are on the report's grid, with y pointing down.

const ARROW_SPACING = 64;
/** Routes keep this many pixels to their right, so that both directions of a street show. */
const LANE = 1.7;
const EARTH_RADIUS = 6378137;

class RouteMap {
  constructor(canvas, data) {
    Object.assign(this, { canvas, data, routes: [], showsDeadheading: true, showsBase: false });
    this.tiles = new Map();
  }

  get size() {
    return this.fixedSize ?? [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  /** The lines of a route in the order driven. See `_code` in report.py. */
  steps(route) {
    return route.path.map((code) => {
      const line = this.data.lines[code >> 2];
      return { line: code & 2 ? [...line].reverse() : line, serves: Boolean(code & 1) };
    });
  }

  fit(lines) {
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of lines.flat()) {
      [left, right] = [Math.min(left, x), Math.max(right, x)];
      [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
    }
    const [width, height] = this.size;
    const least = 20000;
    this.scale = Math.min(
      (width - 70) / Math.max(right - left, least),
      (height - 70) / Math.max(bottom - top, least),
    );
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    this.draw();
  }

  fitRoutes() {
    const lines = this.routes.flatMap(({ route }) => this.steps(route).map((step) => step.line));
    this.fit(lines.length ? lines : this.data.lines);
  }

  /** Keeps the pixel `at` where it is. */
  zoom(factor, at = this.size.map((side) => side / 2)) {
    const held = this.toGrid(at);
    this.scale *= factor;
    const moved = this.toGrid(at);
    this.centre = this.centre.map((value, n) => value + held[n] - moved[n]);
    this.drawSoon();
  }

  toGrid(pixel) {
    return pixel.map((value, n) => this.centre[n] + (value - this.size[n] / 2) / this.scale);
  }

  /** Dragging, the wheel, double clicks, and a street's name under the pointer. */
  listen() {
    const on = (kind, handle) => this.canvas.addEventListener(kind, handle, { passive: false });
    const at = (event) => [event.offsetX, event.offsetY];
    let last = null;
    on("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, at(event));
    });
    on("dblclick", (event) => this.zoom(2, at(event)));
    on("pointerdown", (event) => {
      last = at(event);
      this.canvas.setPointerCapture(event.pointerId);
    });
    on("lostpointercapture", () => (last = null));
    on("pointermove", (event) => {
      if (!last) return void (this.canvas.title = this.nameAt(at(event)));
      this.centre = this.centre.map((value, n) => value - (at(event)[n] - last[n]) / this.scale);
      last = at(event);
      this.drawSoon();
    });
    new ResizeObserver(() => this.drawSoon()).observe(this.canvas);
  }

  nameAt(pixel) {
    const [x, y] = this.toGrid(pixel), reach = 6 / this.scale;
    const isNear = ([bx, by], n, line) => {
      const [ax, ay] = line[Math.max(0, n - 1)], dx = bx - ax, dy = by - ay;
      const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
      return Math.hypot(ax + along * dx - x, ay + along * dy - y) < reach;
    };
    return this.data.names[this.data.lines.findIndex((line) => line.some(isNear))] ?? "";
  }

  drawSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  draw() {
    const [width, height] = this.size, density = this.fixedSize ? 2 : devicePixelRatio;
    [this.canvas.width, this.canvas.height] = [width * density, height * density];
    const pen = (this.pen = this.canvas.getContext("2d"));
    pen.scale(density, density);
    Object.assign(pen, { lineCap: "round", lineJoin: "round", font: "600 12px sans-serif" });
    const [left, top] = this.toGrid([0, 0]);
    this.toPixel = ([x, y]) => [(x - left) * this.scale, (y - top) * this.scale];
    const inPixels = (lines) => lines.map((line) => line.map(this.toPixel));

    if (this.showsBase) this.drawBase();
    this.stroke(inPixels(this.data.lines), "#d0d4da", 1);
    const routes = this.routes.map(({ route, colour }) => {
      const steps = this.steps(route).filter((step) => step.serves || this.showsDeadheading);
      const lanes = steps.map((step) => ({ ...step, line: keptRight(step.line.map(this.toPixel)) }));
      const lines = (serves) => lanes.filter((s) => s.serves === serves).map((s) => s.line);
      return { colour, served: lines(true), driven: lines(false) };
    });
    for (const { driven, colour } of routes) this.stroke(driven, colour, 1.1, [3, 4]);
    for (const { served, colour } of routes) this.stroke(served, colour, 2.4);
    for (const { served, driven, colour } of routes) {
      this.drawArrows(served, colour, 4.5);
      if (routes.length <= 3) this.drawArrows(driven, colour, 3.2);
    }
    if (!this.fixedSize) this.stroke(inPixels(this.data.skipped), "#111", 4);
    this.data.markers.forEach(([name, point]) => this.drawMarker(name, this.toPixel(point)));
    if (this.data.mercator) this.drawScaleBar();
  }

  stroke(lines, colour, width, dashes = []) {
    const pen = Object.assign(this.pen, { strokeStyle: colour, lineWidth: width });
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const line of lines) {
      if (line.length > 1) line.forEach(([x, y], n) => (n ? pen.lineTo(x, y) : pen.moveTo(x, y)));
      else pen.roundRect(line[0][0] - 2, line[0][1] - 2, 4, 4, 2);
    }
    pen.stroke();
    pen.setLineDash([]);
  }

  drawArrows(lines, colour, size) {
    const pen = Object.assign(this.pen, { fillStyle: colour });
    let ahead = ARROW_SPACING / 2;
    pen.beginPath();
    for (const line of lines) {
      for (let n = 1; n < line.length; n++) {
        const [ax, ay] = line[n - 1], dx = line[n][0] - ax, dy = line[n][1] - ay;
        const length = Math.hypot(dx, dy), ux = (size * dx) / length, uy = (size * dy) / length;
        for (; ahead < length; ahead += Math.max(ARROW_SPACING, length / 50)) {
          const x = ax + (dx * ahead) / length, y = ay + (dy * ahead) / length;
          pen.moveTo(x + 1.2 * ux, y + 1.2 * uy);
          pen.lineTo(x - ux - uy, y - uy + ux);
          pen.lineTo(x - ux + uy, y - uy - ux);
        }
        ahead -= length;
      }
    }
    pen.fill();
  }

  drawMarker(name, [x, y]) {
    const pen = Object.assign(this.pen, { fillStyle: "#111", strokeStyle: "white", lineWidth: 4 });
    const top = name === "Depot" ? y - 6 : y + 8;
    pen.beginPath();
    pen.roundRect(x - 6, y - 6, 12, 12, name === "Depot" ? 0 : 6);
    pen.stroke();
    pen.fill();
    pen.strokeText(name, x + 10, top + 6);
    pen.fillText(name, x + 10, top + 6);
  }

  drawScaleBar() {
    const { top, step } = this.data.mercator;
    const perPixel = (step * EARTH_RADIUS) / this.scale / Math.cosh(top - step * this.centre[1]);
    const power = 10 ** Math.floor(Math.log10(140 * perPixel));
    const metres = power * [5, 2, 1].find((factor) => factor * power <= 140 * perPixel);
    const y = this.size[1] - 12;
    this.stroke([[[12, y], [12 + metres / perPixel, y]]], "#111", 2);
    this.pen.fillStyle = "#111111";
    this.pen.fillText(amount(metres, "m"), 12, y - 6);
  }

  tileAddress(level, x, y) {
    return `https://tile.openstreetmap.org/${level}/${x}/${y}.png`;
  }

  /** OpenStreetMap's tiles, faded so that the routes stand out. */
  drawBase() {
    const { left, top, step } = this.data.mercator;
    const worldWidth = (2 * Math.PI) / step;
    const level = Math.max(0, Math.min(19, Math.round(Math.log2((worldWidth * this.scale) / 256))));
    const side = (worldWidth / 2 ** level) * this.scale;
    const [x0, y0] = this.toPixel([(-Math.PI - left) / step, (top - Math.PI) / step]);
    this.pen.globalAlpha = 0.55;
    for (let x = Math.max(0, Math.floor(-x0 / side)); x < 2 ** level && x0 + x * side < this.size[0]; x++) {
      for (let y = Math.max(0, Math.floor(-y0 / side)); y < 2 ** level && y0 + y * side < this.size[1]; y++) {
        const address = this.tileAddress(level, x, y);
        if (!this.tiles.has(address)) {
          this.tiles.set(address, html("img", { load: () => this.drawSoon(), src: address }));
        }
        const tile = this.tiles.get(address);
        if (tile.naturalWidth) this.pen.drawImage(tile, x0 + x * side, y0 + y * side, side, side);
      }
    }
    this.pen.globalAlpha = 1;
  }
}

function keptRight(line) {
  return line.map(([x, y], n) => {
    const [ax, ay] = line[Math.max(0, n - 1)], [bx, by] = line[Math.min(line.length - 1, n + 1)];
    const length = Math.hypot(bx - ax, by - ay) || 1;
    return [x - (LANE * (by - ay)) / length, y + (LANE * (bx - ax)) / length];
  });
}
