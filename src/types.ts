export type Code =
  | 'BAD_MAGIC'
  | 'BAD_HEADER'
  | 'UNSUPPORTED'
  | 'LIMIT_EXCEEDED'
  | 'WASM_UNAVAILABLE'
  | 'TRUNCATED'
  | 'BAD_SAMPLE'
  | 'TEXT_ENCODING'
  | 'CRLF'
  | 'NONSTANDARD'
  | 'TRAILING_DATA'
  | 'MORE_IMAGES';

/** A remedy that is one of the library's options or calls, which a program may offer its own users in another way. */
export type Step =
  | { action: 'raise'; option: 'maxBytes' | 'maxHeaderBytes'; limit: number }
  | { action: 'set'; option: 'byteOrder' | 'rowOrder' | 'color' | 'format'; value: string }
  | { action: 'convert'; color: Color }
  | {
      action:
        | 'recover'
        | 'repair'
        | 'read rows'
        | 'decode all'
        | 'look ahead'
        | 'choose channels'
        | 'give range'
        | 'read png';
    };

/** A string is advice that suits every user, such as what to change in the program that wrote the file. */
export type Remedy = Step | string;

/** What errors, warnings and the findings of `repair` have in common. */
export interface Fault {
  /** The problem and its remedies, in words for someone who calls the library. */
  message: string;
  /** What was found. It names no option and no call. */
  problem: string;
  /** The ways out, of which one is enough. */
  remedies: Remedy[];
}

export interface Warning extends Fault {
  code: Code;
  /** Bytes from the start of the input. */
  offset: number;
}

export type Magic = 'P1' | 'P2' | 'P3' | 'P4' | 'P5' | 'P6' | 'P7' | 'PF' | 'Pf' | 'PF4' | 'PH' | 'Ph';

/** The size and meaning of a block of samples. */
export interface Shape {
  width: number;
  height: number;
  /** Samples in a pixel: PAM's DEPTH. */
  channels: number;
  /** The sample value of full brightness; 1 for PBM and for floats. */
  maxval: number;
  /** What the channels mean, such as GRAYSCALE or RGB_ALPHA; empty where a PAM does not say. */
  tupleType: string;
}

/** What a file says about itself. */
export interface Header extends Shape {
  magic: Magic;
  /** Trimmed, and without the '#'. */
  comments: string[];
  /** Bytes from the magic number to the first raster byte. */
  headerLength: number;
  /** The order in which its rows are read. A PFM's bottom row is first, unless libvips wrote it. */
  rowOrder: 'top-first' | 'bottom-first';
  /** PFM only: signed as written, and never applied to samples. */
  scale?: number;
}

export type Samples = Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;

/** Samples and their shape. */
export interface Pixels<Data extends Samples = Samples> extends Shape {
  /** Top row first, in native byte order, with no padding. */
  data: Data;
  /** Set where `data` holds one whole channel after another. */
  planar?: boolean;
}

/** A decoded image: plain data, which survives `structuredClone` and `postMessage`. */
export interface Image<Data extends Samples = Samples> extends Pixels<Data> {
  header: Header;
  /** The offset in the input just past this image. */
  bytesRead: number;
  /** What was odd about the file, such as a comment among its samples: at most one warning for each code. */
  warnings: Warning[];
}

/** An image to convert or write. An `ImageData` will do. */
export interface ImageLike<Data extends Samples = Samples> extends Partial<Pixels<Data>> {
  width: number;
  height: number;
  data: Data;
}

export type SampleType = 'stored' | 'uint8' | 'uint16' | 'float32';
export type Color = 'stored' | 'gray' | 'rgb' | 'rgba';
export type RowOrder = 'stored' | 'top-first' | 'bottom-first';
export type Mode = 'default' | 'strict' | 'recover';

/** An array on an ordinary `ArrayBuffer`, spelled so that every TypeScript version reads it. */
export type Owned<Data extends Samples> = ReturnType<Data['slice']>;

interface ArrayOfType {
  stored: Owned<Uint8Array | Uint16Array | Float32Array>;
  uint8: Owned<Uint8Array>;
  uint16: Owned<Uint16Array>;
  float32: Owned<Float32Array>;
}

/** The type of `data`: that of `into` where a kind of array is named for it, else what `type` asks for. */
export type DataOf<Type extends SampleType, Into extends Samples = never> = [Into] extends [never]
  ? ArrayOfType[Type]
  : [Samples] extends [Into]
    ? ArrayOfType[Type]
    : Into;

export interface ConvertOptions<Type extends SampleType = SampleType> {
  /**
   * The kind of samples to give. 'stored' keeps the file's numbers, and the others scale them to 255, 65535 or 1.
   * @default 'stored'
   */
  type?: Type | undefined;
  /**
   * The channels to give. Alpha that the file lacks is opaque, and alpha that is not asked for is dropped.
   * @default 'stored'
   */
  color?: Color | undefined;
  /**
   * Gives one whole channel after another (CHW) in place of interleaved pixels.
   * @default false
   */
  planar?: boolean | undefined;
}

export interface DecodeOptions<Type extends SampleType = SampleType, Into extends Samples = Samples>
  extends ConvertOptions<Type> {
  /**
   * An array to decode into, from its start. It must be of the output's kind, and long enough.
   * @default a new array
   */
  into?: Into | undefined;
  /**
   * With `false`, `data` may be a view of the input, where nothing needs converting.
   * @default true
   */
  copy?: boolean | undefined;
  /**
   * 'strict' makes errors of warnings. 'recover' makes warnings of a wrong length and of bad samples.
   * @default 'default'
   */
  mode?: Mode | undefined;
  /**
   * Which byte of a sample comes first, for a file that was written against the format.
   * @default 'stored'
   */
  byteOrder?: 'stored' | 'little' | 'big' | undefined;
  /**
   * Which row comes first in the file, for one that was written upside down.
   * @default 'stored'
   */
  rowOrder?: RowOrder | undefined;
  /**
   * The most bytes that are allocated for one image. A larger image throws `LIMIT_EXCEEDED`.
   * @default 2 ** 30
   */
  maxBytes?: number | undefined;
  /**
   * The most bytes that a header may have, with its comments.
   * @default 2 ** 20
   */
  maxHeaderBytes?: number | undefined;
}
