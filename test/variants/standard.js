// Runs the suite with standard decorators.
process.env.TS_NODE_COMPILER_OPTIONS = JSON.stringify({ experimentalDecorators: false, useDefineForClassFields: true });
