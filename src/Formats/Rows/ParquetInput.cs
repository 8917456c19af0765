using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace Surrogate.Formats;

/// <summary>
/// A Parquet file for the library to read. The library takes the end of a stream for more bytes, so a damaged file can
/// keep it reading for ever. Here the end is an error.
/// </summary>
/// <param name="file">It can seek, and is left open.</param>
internal sealed class ParquetInput(Stream file) : Stream
{
    private const string ThriftReader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    // The footer's length, and PAR1.
    private const int TailLength = 8;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    /// <summary>
    /// The library parses a copy of the footer, which has no such guard, so its parser tries this first.
    /// </summary>
    /// <exception cref="InvalidDataException">The footer is cut short.</exception>
    public ParquetInput CheckFooter()
    {
        Span<byte> tail = stackalloc byte[TailLength];
        long end = Position = Math.Max(0, Length - TailLength);
        ReadExactly(tail);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        if (tail.EndsWith("PAR1"u8))
        {
            Position = length <= end ? end - length : throw CutShort();
            ReadFooter(null, NewThriftReader(this));
            if (Position > end)
            {
                throw CutShort();
            }
        }

        Position = 0;
        return this;
    }

    public override int ReadByte() => file.ReadByte() is >= 0 and int next ? next : throw CutShort();

    public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

    public override int Read(Span<byte> buffer) => file.Read(buffer);

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private static InvalidDataException CutShort() => new("it is damaged or cut short");

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftReader)]
    private static extern object NewThriftReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ReadFooter(FileMetaData? type, [UnsafeAccessorType(ThriftReader)] object reader);
}
