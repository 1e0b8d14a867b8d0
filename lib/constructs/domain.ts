/** @module A custom domain. The CDK modules are reached through the root, which loads each on first use. */
import {
  aws_apigatewayv2 as gateway,
  aws_certificatemanager as acm,
  aws_route53 as route53,
  aws_route53_targets as targets,
} from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { DomainSettings } from './settings';

export function addDomain(
  scope: Construct,
  { domainName, certificate, hostedZone }: DomainSettings,
): gateway.DomainName {
  if (certificate === undefined && hostedZone === undefined) {
    throw new Error('domain needs a certificate, or a hostedZone through which a new one can be validated.');
  }
  const domain = new gateway.DomainName(scope, 'Domain', {
    domainName,
    securityPolicy: gateway.SecurityPolicy.TLS_1_2,
    certificate:
      certificate ??
      new acm.Certificate(scope, 'Certificate', {
        domainName,
        validation: acm.CertificateValidation.fromDns(hostedZone),
      }),
  });
  if (hostedZone !== undefined) {
    const alias = new targets.ApiGatewayv2DomainProperties(domain.regionalDomainName, domain.regionalHostedZoneId);
    new route53.ARecord(scope, 'DomainRecord', {
      zone: hostedZone,
      recordName: `${domainName}.`,
      target: route53.RecordTarget.fromAlias(alias),
    });
  }
  return domain;
}
