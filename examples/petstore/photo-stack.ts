import type { TableProps, ITable } from 'aws-cdk-lib/aws-dynamodb';
import { BlockPublicAccess, Bucket } from 'aws-cdk-lib/aws-s3';
import { OpenApiStack, type OpenApiStackProps } from 'cdk-openapi-stack';
import type { Construct } from 'constructs';

export interface PhotoStackProps extends OpenApiStackProps {
  /** Whether the table refuses to be deleted. */
  readonly production: boolean;
}

/** A subclass that shapes the table from its own props, and adds a bucket that only one tag's function can reach. */
export class PhotoStack extends OpenApiStack<PhotoStackProps> {
  readonly photos: Bucket;

  constructor(scope: Construct, id: string, props: PhotoStackProps) {
    super(scope, id, props);
    this.photos = new Bucket(this, 'Photos', { blockPublicAccess: BlockPublicAccess.BLOCK_ALL, enforceSSL: true });

    const staff = this.functionFor('petSecure');
    this.photos.grantPut(staff);
    staff.addEnvironment('PHOTO_BUCKET', this.photos.bucketName);
  }

  protected override createTable(scope: Construct, id: string, props: TableProps): ITable {
    return super.createTable(scope, id, { ...props, deletionProtection: this.props.production });
  }
}
