// Takes the real session's place behind the real thread, and misbehaves on request.
import { AitkenError } from "../../src/core/problems";

const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export class Session {
  received = [];

  setFile(path, bytes) {
    this.received.push(`${path}=${new TextDecoder().decode(bytes)}`);
  }

  answer(name, _input, progress) {
    const hoard = [];
    switch (name) {
      case "received":
        return this.received;
      case "figures":
        return Promise.resolve(Float64Array.of(NaN, Infinity));
      case "refuse":
        throw new AitkenError("too-few-rows", "Too few.", { lines: [2] });
      case "bug":
        throw new TypeError("x is not a function");
      case "allocate":
        throw new RangeError("Array buffer allocation failed");
      case "crash":
        return process.exit(1);
      case "hoard":
        for (;;) hoard.push(Array.from({ length: 10_000 }, Math.random));
      case "toil":
        for (let done = 0; ; done++) progress({ task: "Toiling", done });
      case "hang":
        sleep(200);
        progress({ task: "About to hang", done: 0 });
        return sleep(Infinity);
      default:
        throw new Error(`No query ${name}`);
    }
  }
}
