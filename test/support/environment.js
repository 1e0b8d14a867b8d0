/** Keeps every test process, and whatever it starts, away from real AWS accounts. */
module.exports = () => {
  delete process.env.AWS_PROFILE;
  delete process.env.AWS_SESSION_TOKEN;
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
    CDK_DISABLE_CLI_TELEMETRY: 'true',
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    JSII_DEPRECATED: 'fail',
    // The validator takes seconds to start. The tests that need it turn it back on.
    CDK_VALIDATION: 'false',
  });
};
