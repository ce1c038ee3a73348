// Runs the suite with Angular connected beside MobX.
process.env.WITH_ANGULAR = 'true';
