/** A growing list of numbers outside the JavaScript heap. */
export class FloatList {
  size = 0;
  items = new Float64Array(1024);

  get bytes(): number {
    return this.items.byteLength;
  }

  push(item: number): void {
    this.set(this.size, item);
  }

  set(index: number, item: number): void {
    if (index >= this.items.length) {
      const larger = new Float64Array(Math.max(2 * this.items.length, index + 1));
      larger.set(this.items);
      this.items = larger;
    }
    this.items[index] = item;
    if (index >= this.size) this.size = index + 1;
  }
}
