import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import type { Dataset } from '../../mesh/mesh.js';
import { checkCellCount } from '../check.js';
import type { Format } from '../format.js';
import { decodeJpeg, isJpeg } from './jpeg.js';
import { decodePng, isPng } from './png.js';
import { rasterToDataset } from './raster.js';

function readImage(bytes: Uint8Array, context: Context): Dataset {
  const checkSize = (width: number, height: number): void => {
    if (!(width >= 2 && height >= 2))
      throw new InputError('empty-mesh', `the image has ${width} by ${height} pixels; a grid needs 2 by 2`);
    checkCellCount(2 * (width - 1) * (height - 1), context);
  };
  const decode = isPng(bytes) ? decodePng : isJpeg(bytes) ? decodeJpeg : undefined;
  if (!decode) throw new InputError('malformed-file', 'it does not start as a PNG or JPEG image does');
  try {
    return rasterToDataset(decode(bytes, checkSize));
  } catch (error) {
    // The decoders throw plain errors at damaged data.
    if (error instanceof InputError || /MODULE|REQUIRE/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    throw new InputError('malformed-file', `the image cannot be decoded: ${(error as Error).message}`);
  }
}

export const IMAGE_FORMATS = [
  { name: 'png', extensions: ['.png'], recognises: isPng },
  { name: 'jpeg', extensions: ['.jpg', '.jpeg'], recognises: isJpeg },
].map((entry): Format => ({
  ...entry,
  description: `${entry.name.toUpperCase()} image, as a grid with the field grey`,
  mediaType: `image/${entry.name}`,
  read: ({ bytes }, context) => readImage(bytes, context),
}));
