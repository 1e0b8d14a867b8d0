import { join } from 'node:path';
import { newApp } from '../../../test/support/serve';
import { actionsOf, propertiesOf } from '../../../test/support/template';
import { PhotoStack } from '../photo-stack';

test('the bucket is granted to one tag, and the hook sees the new prop', () => {
  const stack = new PhotoStack(newApp({ bundle: false }), 'Photos', {
    spec: join(__dirname, '../openapi.yaml'),
    production: true,
  });
  const writers = ['pet', 'petSecure', 'order', 'orderSecure'].filter((tag) =>
    actionsOf(stack, `Function${tag}Role`).includes('s3:PutObject'),
  );
  expect(writers).toEqual(['petSecure']);
  expect(propertiesOf(stack, 'DynamoDB::Table')).toMatchObject([{ DeletionProtectionEnabled: true }]);
});
