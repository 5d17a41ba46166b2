// An application of BullMQ for queues.py, which describes the orders and the environment.
// Its argument is `work` or `produce`.
"use strict";

const crypto = require("node:crypto");
const fs = require("node:fs");
const readline = require("node:readline");
const timers = require("node:timers/promises");
const { Queue, Worker } = require("bullmq");

const address = new URL(process.env.REDIS_URL);
const connection = { host: address.hostname, port: Number(address.port) };
const payloadBytes = Number(process.env.PAYLOAD_BYTES);

async function perform({ data }) {
  const seconds = Number(fs.readFileSync("pace", "utf8"));
  if (seconds > 0) {
    await timers.setTimeout(seconds * 1000);
  }
  if (data.payload.length !== payloadBytes) {
    throw new Error("the payload is damaged");
  }
  fs.appendFileSync("done", `${data.number}\n`);
  if (data.fails) {
    throw new Error("this job is meant to fail");
  }
  return data.number;
}

function work() {
  const worker = new Worker("orders", perform, { connection });
  process.on("SIGTERM", () => worker.close().then(() => process.exit(0)));
}

async function produce() {
  const queue = new Queue("orders", { connection });
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [kind, ...numbers] = line.split(" ");
    if (kind === "promote") {
      await queue.promoteJobs();
    } else {
      const [first, count, delay] = numbers.map(Number);
      for (let number = first; number < first + count; ++number) {
        const payload = crypto.randomBytes(payloadBytes).toString("base64").slice(0, payloadBytes);
        await queue.add("order", { number, fails: kind === "failing", payload }, { delay: delay * 1000 });
      }
    }
    console.log("ok");
  }
  await queue.close();
}

if (process.argv[2] === "work") {
  work();
} else {
  produce();
}
