// esbuild gathers the imported styles into one file beside the script.
declare module "*.css";
