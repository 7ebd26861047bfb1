// Reads an MCAP file twice with the format's reference library, from its first byte and through its
// index, with every CRC checked. Prints what it found as JSON.

import { log } from "node:console";
import { readFileSync } from "node:fs";
import process from "node:process";
import { TextDecoder } from "node:util";

import { crc32 } from "@foxglove/crc";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";
import { decompress } from "fzstd";

const decompressHandlers = { zstd: (bytes) => decompress(bytes) };

function readAsStream(bytes) {
  const reader = new McapStreamReader({
    decompressHandlers,
    validateCrcs: true,
    includeChunks: true,
  });
  reader.append(bytes);
  let messages = 0;
  let dataCrc;
  for (let record; (record = reader.nextRecord());) {
    if (record.type === "Message") messages += 1;
    if (record.type === "DataEnd") dataCrc = record.dataSectionCrc;
    // Zero means "not computed", which no reader checks.
    if ([record.uncompressedCrc, record.dataSectionCrc, record.summaryCrc].includes(0)) {
      throw new Error(`a ${record.type} has no CRC`);
    }
  }
  if (!reader.done()) throw new Error("the file has no end");

  // The library leaves this one to its caller. The footer says where the data section ends.
  const footer = new DataView(bytes.buffer, bytes.length - 28);
  const dataEndBytes = 13;
  if (crc32(bytes.subarray(0, Number(footer.getBigUint64(0, true)) - dataEndBytes)) !== dataCrc) {
    throw new Error("the data section fails its CRC");
  }
  return messages;
}

async function readByIndex(bytes) {
  const readable = {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
  };
  const reader = await McapIndexedReader.Initialize({ readable, decompressHandlers });
  const topics = {};
  for await (const message of reader.readMessages({ validateCrcs: true })) {
    const channel = reader.channelsById.get(message.channelId);
    const schema = reader.schemasById.get(channel.schemaId);
    topics[channel.topic] ??= {
      type: schema.name,
      encodings: [channel.messageEncoding, schema.encoding],
      schema_identifier: new TextDecoder().decode(schema.data.subarray(4, 8)),
      messages: 0,
      bytes: 0,
    };
    topics[channel.topic].messages += 1;
    topics[channel.topic].bytes += message.data.length;
  }
  const attachments = {};
  for await (const { name, data } of reader.readAttachments()) {
    attachments[name] = new TextDecoder().decode(data);
  }
  return { topics, attachments };
}

const bytes = new Uint8Array(readFileSync(process.argv[2]));
const found = { messages: readAsStream(bytes), ...(await readByIndex(bytes)) };
log(JSON.stringify(found));
