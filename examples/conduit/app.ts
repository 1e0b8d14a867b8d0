import { App } from 'aws-cdk-lib';
import { ConduitStack } from './stack';

new ConduitStack(new App(), 'Conduit');
