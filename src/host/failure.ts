import { CANCELLED, Failure } from "../protocol";

export const badFile = (message: string) => new Failure({ code: "bad-file", message });
export const cancellation = () => new Failure(CANCELLED);
