// Gives URLs the same hostnames as `waypost url`, in a browser or in Node.
//
//     const route = {domain: "cdn.example", buckets: 4096};
//     image.src = rewrite("https://cdn.example/logo.png", route);
//
// A route may also have `depth`, and `large: {size, suffixes}` with the size in bytes. All must
// equal the policy's.

const PARTS = /^((?:[^:/?#]+:)?\/\/(?:[^/?#]*@)?)(\[[^\]/?#]*\]|[^:/?#]*)([^/?#]*)(.*)$/s;

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte.charCodeAt(0);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

// Texts here hold one byte in each character.
const bytesOf = (text) => String.fromCharCode(...new TextEncoder().encode(text));
const fold = (bytes) => bytes.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

function pathOf(url) {
  const path = (PARTS.exec(url)?.[4] ?? url).split(/[?#]/)[0];
  return bytesOf(path.startsWith("/") ? path : `/${path}`).replace(
    /%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}

// `size` is the file's, if it is known.
export function hostname(url, {domain, buckets = 4096, depth = 0, large}, size = 0) {
  const path = pathOf(url);
  const counted = depth ? path.split("/").slice(0, depth + 1).join("/") : path;
  const isLarge = large && (size >= (large.size ?? 530000) ||
    (large.suffixes ?? []).some((suffix) => fold(path).endsWith(fold(bytesOf(suffix)))));
  return `${isLarge ? "big" : "u"}${crc32(counted) % buckets}.${domain}`;
}

export function rewrite(url, route, size = 0) {
  const host = hostname(url, route, size);
  const parts = PARTS.exec(url);
  if (parts) return parts[1] + host + parts[3] + parts[4];
  return `//${host}${url.startsWith("/") ? "" : "/"}${url}`;
}
