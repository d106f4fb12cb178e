// Node.js's own declarations are not part of every package of it.
declare module "ajv";
declare module "assert";
declare module "child_process";
declare module "fs";
declare module "js-yaml";
declare module "os";
declare module "path";
declare module "url";
declare function require(name: string): any;
declare const module: {exports: any};
declare const process: any;
declare const Buffer: any;
declare const __dirname: string;
