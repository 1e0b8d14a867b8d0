const { App } = require('aws-cdk-lib');
const { OpenApiStack } = require('../../dist');

const [spec, handlers] = process.argv.slice(2);
const app = new App();
new OpenApiStack(app, 'Bench', { spec, handlers });
app.synth();
require('./report-memory.cjs');
