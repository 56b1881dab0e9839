export { compileKernels as setup } from "../scripts/compile-kernels.mjs";
