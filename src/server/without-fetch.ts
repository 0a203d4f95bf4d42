// The first use of `Response` makes Node load all of `fetch`, whose HTTP parser is WebAssembly and
// reserves 10 GiB of address space. Under `ulimit -v` that failure ends the process. The server
// fetches nothing, so there the parser is left waiting. Import this ahead of Hono.
import { isAddressSpaceLimited } from '../graph/memory/address-space.js';

/** The types of Node 20 do not declare WebAssembly. */
declare const WebAssembly: { compile(): Promise<unknown> };

if (isAddressSpaceLimited()) {
  const { compile } = WebAssembly;
  WebAssembly.compile = () => new Promise(() => {});
  try {
    new Response();
  } finally {
    WebAssembly.compile = compile;
  }
}
