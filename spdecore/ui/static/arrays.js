// Reading the arrays of a figure, which are plain or in Plotly's typed form.

const TYPES = {
  f8: Float64Array,
  f4: Float32Array,
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
};
const decoded = new WeakMap();

export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The numbers of an array, row after row. */
export function numbers(array) {
  if (!array.bdata) return Array.isArray(array[0]) ? array.flat() : array;
  if (!decoded.has(array)) decoded.set(array, new TYPES[array.dtype](bytesOf(array.bdata).buffer));
  return decoded.get(array);
}

/** The least and the largest number in some arrays. With `positive`, the others do not count. */
export function extent(arrays, positive = false) {
  let [low, high] = [Infinity, -Infinity];
  for (const array of arrays) {
    for (const value of array) {
      if (typeof value !== "number" || (positive && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}
