module.exports = { transform: { '\\.ts$': ['underway/jest', { use: 'ts-jest' }] } };
