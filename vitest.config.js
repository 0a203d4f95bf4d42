import { defineConfig } from 'vitest/config';

// Timeouts only catch hangs: speed is measured in bench/, never here.
const patient = { testTimeout: 120_000, hookTimeout: 120_000 };
const separate = ['browser', 'python', 'kafka', 'spark', 'install', 'soak'];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...patient,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: separate.map((name) => `test/${name}/**`),
        },
      },
      ...separate.map((name) => ({
        test: {
          testTimeout: 600_000,
          hookTimeout: 600_000,
          name,
          include: [`test/${name}/**/*.test.ts`],
        },
      })),
    ],
  },
});
