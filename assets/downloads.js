// Fetches an export and saves it. A PNG is painted here, from the server's SVG.
"use strict";

(() => {
  const page = (window.burdenscope = window.burdenscope || {});
  const PNG_SCALE = 2.5;
  const PNG_HEADER_BYTES = 33;

  function nameOf(response) {
    const header = response.headers.get("Content-Disposition");
    const encoded = header.match(/filename\*=UTF-8''([^;]+)/);
    return encoded ? decodeURIComponent(encoded[1]) : header.match(/filename="?([^";]+)/)[1];
  }

  function checksum(bytes) {
    let crc = ~0;
    for (const byte of bytes) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
    }
    return ~crc;
  }

  // A PNG's iTXt chunk: length, type and data, checksum.
  function textChunk(keyword, text) {
    const body = new TextEncoder().encode(`iTXt${keyword}\0\0\0\0\0${text}`);
    const chunk = new Uint8Array(body.length + 8);
    chunk.set(body, 4);
    new DataView(chunk.buffer).setUint32(0, body.length - 4);
    new DataView(chunk.buffer).setInt32(body.length + 4, checksum(body));
    return chunk;
  }

  async function painted(svg) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
    await image.decode();
    const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    const png = await canvas.convertToBlob();
    const source = new DOMParser().parseFromString(await svg.text(), "image/svg+xml");
    const texts = Object.entries({ Title: "title", Description: "desc" });
    const chunks = texts.map(([keyword, tag]) => textChunk(keyword, source.querySelector(tag).textContent));
    return new Blob([png.slice(0, PNG_HEADER_BYTES), ...chunks, png.slice(PNG_HEADER_BYTES)], { type: png.type });
  }

  async function download({ kind, chart = 0 }) {
    const scope = page.dialogs.content()?.querySelector("[name=scope]:checked")?.value;
    const { link, tool } = await page.live.settled();
    const body = { link, address: page.server.address(), scope, chart };
    const isPicture = kind === "png" || kind === "svg";
    const response = await (tool && isPicture
      ? page.tools.send("picture", { chart })
      : page.server.send(`_page/export/${isPicture ? "svg" : kind}`, body));
    await save(response, kind);
  }

  async function save(response, kind) {
    const file = await response.blob();
    const href = URL.createObjectURL(kind === "png" ? await painted(file) : file);
    Object.assign(document.createElement("a"), { href, download: nameOf(response).replace(/\w+$/, kind) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  page.commands = {
    ...page.commands,
    download: (order) => page.dialogs.attempt(() => download(order)),
    table: () => page.dialogs.attempt(async () => save(await page.tools.send("table"), "csv")),
  };
})();
