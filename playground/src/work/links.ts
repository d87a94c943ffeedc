/** A text in the fragment of an address, which no server sees: deflated, then in base64url. */

export const LINK = "text=";
export const LARGEST_TEXT = 2 ** 20; // bytes; a short link could otherwise unpack to gigabytes

export async function linkTo(text: string): Promise<string> {
  if (new Blob([text]).size > LARGEST_TEXT) throw new Error("this text is too large for a link: download it");
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#${LINK}${fragment}`, location.origin + location.pathname).href;
}

export async function textOf(route: string): Promise<string> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      if ((size += chunk.length) > LARGEST_TEXT) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const binary = atob(route.slice(LINK.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream();
    return await new Response(packed.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limit)).text();
  } catch {
    throw new Error(size > LARGEST_TEXT ? "the text in this link is too large" : "this link is damaged or cut short");
  }
}
