// Runs the suite with legacy decorators that cannot see fields.
process.env.TS_NODE_COMPILER_OPTIONS = JSON.stringify({ useDefineForClassFields: true });
