import {
  type FileOrStream,
  type OpenImage,
  type TransformSettings,
  type Walked,
  walkImages,
} from '../internal/index.js';
import { type Remark, remarkOf } from './reporter.js';
import { describeFault } from './text.js';

export interface Visitor {
  image(image: OpenImage): Promise<void>;
  remark(remark: Remark): void;
  makesPicture?: boolean;
  findsCause?: boolean;
}

/** Walks over an input's images, and puts all that is wrong with it into the command's words. */
export async function visitImages(
  origin: FileOrStream,
  settings: TransformSettings,
  visitor: Visitor,
): Promise<Walked> {
  const { remark } = visitor;
  const tooLarge = `The file is larger than --max-bytes (${settings.maxBytes}), so it is read with no repair`;
  const walked = await walkImages(origin, settings, {
    ...visitor,
    notice({ what, causes, ...place }) {
      const described = causes?.map((cause) => ({
        kind: cause.kind,
        offset: cause.offset,
        message: describeFault(cause),
      }));
      remark({ ...place, message: describeFault(what), causes: described });
    },
    tooLargeToRepair: () => remark({ label: 'note', message: tooLarge }),
  });
  if (walked.failure) remark({ ...remarkOf(walked.failure.error), index: walked.failure.index });
  return walked;
}
