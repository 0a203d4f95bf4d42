import type { IngestSettings } from '../ingest/settings.js';
import type { CommonOptions } from './options.js';
import type { ServerFlags } from './serve-options.js';

export type IngestOptions = Omit<IngestSettings, 'onNotice'> & CommonOptions & ServerFlags;
