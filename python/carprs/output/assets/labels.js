// Room for words and numbers on a printed map, so that none covers another.

class Labels {
  constructor(width, height) {
    Object.assign(this, { width, height, discs: [] });
  }

  /** Takes the room of some discs, each an x, a y and a radius, if all of it is free. */
  claim(discs, isForced = false) {
    const isFree = ([x, y, r]) =>
      Math.min(x, y, this.width - x, this.height - y) > r &&
      this.discs.every(([ox, oy, or]) => Math.hypot(x - ox, y - oy) >= r + or);
    return (isForced || discs.every(isFree)) && Boolean(this.discs.push(...discs));
  }

  /** The place for a disc that is nearest to a point without covering it. */
  near({ x, y, dx, dy }, radius) {
    const rightward = Math.atan2(dx, -dy);
    for (let ring = 1.5; ring < 8; ring += 1.1) {
      for (const turn of [0, 0.6, -0.6, 3.14, 2.5, -2.5, 1.2, -1.2, 1.9, -1.9]) {
        const place = [x + ring * radius * Math.cos(rightward + turn), y + ring * radius * Math.sin(rightward + turn)];
        if (this.claim([[...place, radius + 0.5]])) return place;
      }
    }
    return [x, y];
  }

  /** A name beside one of some lines, the longest first, or nothing if there is no room. */
  beside(name, lines, size, attributes) {
    const half = 0.27 * size * name.length, offsets = Array.from({ length: 9 }, (_, n) => (half * (n - 4)) / 4.4);
    for (const line of lines.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, 8)) {
      for (const [share, side] of [[0.5, 1], [0.5, -1], [0.25, 1], [0.75, -1], [0.75, 1], [0.25, -1]]) {
        const { x, y, dx, dy } = along(line, share * lengthOf(line)), away = side * (size / 2 + 5);
        const [cx, cy] = [x + away * dy, y - away * dx];
        if (!this.claim(offsets.map((on) => [cx + on * dx, cy + on * dy, 0.55 * size]))) continue;
        const angle = (Math.atan(dy / (dx || 1e-9)) * 180) / Math.PI;
        const transform = `translate(${cx.toFixed(1)},${cy.toFixed(1)}) rotate(${angle.toFixed(1)})`;
        return [svg("text", { transform, "font-size": size, ...attributes }, name)];
      }
    }
    return [];
  }
}
