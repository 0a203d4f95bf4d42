import type { CommonOptions } from './options.js';

export interface ServerFlags {
  host?: string;
  token?: string;
  allowHost?: string[];
  queryTimeout?: number;
}

export type ServeOptions = CommonOptions & ServerFlags & { port: number };
