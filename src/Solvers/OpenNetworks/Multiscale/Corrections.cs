using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>
/// The learned parts of <see cref="Multiscale"/>. One that is null corrects nothing, as while it is being fitted.
/// </summary>
/// <remarks>
/// Their file is little-endian: the signature, the version, and each perceptron as a count and that many floats. A
/// change to what the perceptrons are given needs a new version.
/// </remarks>
internal sealed record Corrections(Perceptron? Loss = null, Perceptron? Wait = null, Perceptron? Path = null)
{
    private const string ShippedName = "open-networks.model";
    private const int Version = 1;

    public static Corrections Shipped { get; } = ReadShipped();

    private static ReadOnlySpan<byte> Signature => "SURROGATE CORRECTIONS\n"u8;

    public static byte[] ToBytes(float[] loss, float[] wait, float[] path)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Signature);
        writer.Write(Version);
        foreach (float[] numbers in new[] { loss, wait, path })
        {
            writer.Write(numbers.Length);
            writer.Write(MemoryMarshal.AsBytes<float>(numbers));
        }

        return bytes.ToArray();
    }

    /// <exception cref="InvalidDataException">These are not corrections of this version.</exception>
    public static Corrections Read(Stream stream)
    {
        using var reader = new BinaryReader(stream);
        return Signature.SequenceEqual(reader.ReadBytes(Signature.Length)) && reader.ReadInt32() == Version
            ? new(Next(), Next(), Next())
            : throw new InvalidDataException($"These are not the open networks' corrections of version {Version}.");

        Perceptron Next()
        {
            float[] numbers = new float[reader.ReadInt32()];
            stream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
            return new(numbers);
        }
    }

    private static Corrections ReadShipped() =>
        Read(typeof(Corrections).Assembly.GetManifestResourceStream(ShippedName)!);
}
