import { App } from 'aws-cdk-lib';
import { GuestbookStack } from './stack';

new GuestbookStack(new App(), 'Guestbook');
