using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Surrogate.Inference.FeatureSets;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// The model's bytes, little-endian: the signature, the format and feature-set versions, the names of the set and of
/// its features, the ranges, the loss limit, the learner, the calibration, the specialist's own bytes, and a CRC-32C of
/// all that. Format 1 has no names. Formats 1 and 2 have no specialist, and their ranges no shapes or patience.
/// Format 4 is a <see cref="TemplateModel"/>: the signature, the two versions, its own body, and the CRC.
/// </summary>
internal static class ModelFile
{
    /// <summary>Its name in a model's folder.</summary>
    public const string Name = "queue.model";

    // A model of queues keeps the format that older releases read.
    private const int QueueFormat = 3;
    private const int TemplateFormat = 4;

    private const int MostBytes = 1 << 30;
    private const int RangesBytes = 200;

    private static ReadOnlySpan<byte> Signature => "SURROGATE MODEL\n"u8;

    public static byte[] ToBytes(LearnedModel model) =>
        Enclose(QueueFormat, model.FeatureSet.Version, writer => WriteBody(writer, model));

    public static byte[] ToBytes(TemplateModel model) =>
        Enclose(TemplateFormat, TemplateFeatures.Version, model.WriteBody);

    /// <exception cref="InputException">It is no model of queues, a newer one, or damaged.</exception>
    public static LearnedModel Read(Stream stream) =>
        ReadAny(stream).Queues ?? throw new InputException("", "this is a template's model, and not one of queues");

    /// <summary>
    /// For the model that is built in, whose features a test checks. Listing them compiles all their code, which takes
    /// longer than a prediction.
    /// </summary>
    public static LearnedModel ReadTrusted(Stream stream) => ReadAny(stream, checksNames: false).Queues!;

    /// <summary>Gives whichever of the two the file holds.</summary>
    /// <exception cref="InputException">It is no model, a newer one, or damaged.</exception>
    public static (LearnedModel? Queues, TemplateModel? Template) ReadAny(Stream stream, bool checksNames = true)
    {
        Span<byte> start = stackalloc byte[Signature.Length];
        if (
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length
            || !start.SequenceEqual(Signature)
        )
        {
            throw new InputException(
                "",
                "this is no Surrogate model, or a damaged one; 'surrogate train' and 'retrain' make them"
            );
        }

        try
        {
            long length = stream.CanSeek ? stream.Length : 0;
            using var bytes = new MemoryStream(
                length <= MostBytes ? (int)length : throw new InvalidDataException("it is over 1 GB")
            );
            bytes.Write(start);
            stream.CopyTo(bytes);
            bytes.Position = start.Length;
            using var reader = new BinaryReader(bytes);
            int format = ReadVersion(reader, "format", TemplateFormat);
            int newestSet = format == TemplateFormat ? TemplateFeatures.Version : FeatureSet.All[^1].Version;
            int featureSet = ReadVersion(reader, "feature set", newestSet);
            var whole = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
            if (Checksum(whole[..^sizeof(uint)]) != BinaryPrimitives.ReadUInt32LittleEndian(whole[^sizeof(uint)..]))
            {
                throw new InvalidDataException("its checksum does not match");
            }

            return format == TemplateFormat
                ? (null, TemplateModel.ReadBody(reader))
                : (
                    ReadBody(reader, format, ReadFeatureSet(reader, format, featureSet, checksNames), checksNames),
                    null
                );
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or FormatException)
        {
            string cause = error is EndOfStreamException ? "it is cut short" : error.Message;
            throw new InputException("", $"the model is damaged: {cause}. Copy it again, or train it again", error);
        }
    }

    private static byte[] Enclose(int format, int featureSet, Action<BinaryWriter> writeBody)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Signature);
        writer.Write(format);
        writer.Write(featureSet);
        writeBody(writer);
        writer.Write(Checksum(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        return bytes.ToArray();
    }

    private static void WriteBody(BinaryWriter writer, LearnedModel model)
    {
        writer.WriteArray<byte>(NamesOf(model.FeatureSet));
        writer.Write(model.Ranges.Count);
        foreach (var ranges in model.Ranges)
        {
            StoredRanges.Write(writer, ranges);
        }

        writer.Write(model.LossLimit);
        model.Learner.Write(writer);
        model.Calibration.Write(writer);
        writer.WriteArray<byte>(model.Specialist is null ? [] : ToBytes(model.Specialist));
    }

    private static FeatureSet ReadFeatureSet(BinaryReader reader, int format, int version, bool checksNames)
    {
        var known = FeatureSet.All[version - 1];
        byte[]? names = format == 1 ? null : reader.ReadArray<byte>();
        return names is null || !checksNames || names.AsSpan().SequenceEqual(NamesOf(known))
            ? known
            : throw new InputException(
                "",
                $"the model lists other features than this release has in feature set {known}; train it again"
            );
    }

    // UTF-8, a name on each line.
    private static byte[] NamesOf(FeatureSet set) =>
        Encoding.UTF8.GetBytes($"{set.Name}\n{string.Join('\n', set.FeatureNames)}");

    private static LearnedModel ReadBody(BinaryReader reader, int format, FeatureSet featureSet, bool checksNames)
    {
        var ranges = new SystemRanges[reader.ReadCount(RangesBytes)];
        for (int i = 0; i < ranges.Length; i++)
        {
            ranges[i] = StoredRanges.Read(reader, withShapes: format >= 3);
        }

        LearnedModel model =
            ranges.Length > 0
                ? new(
                    ranges,
                    reader.ReadDouble(),
                    Learner.Read(reader, featureSet),
                    Calibration.Read(reader, featureSet)
                )
                : throw new InvalidDataException("it has no ranges");
        if (format < 3 || reader.ReadArray<byte>() is not [_, ..] bytes)
        {
            return model;
        }

        return
            featureSet.Version > 1
            && ReadAny(new MemoryStream(bytes), checksNames).Queues is { FeatureSet.Version: 1 } specialist
            ? model with
            {
                Specialist = specialist,
            }
            : throw new InvalidDataException("its specialist has the wrong feature set");
    }

    private static int ReadVersion(BinaryReader reader, string what, int newest)
    {
        int version = reader.ReadInt32();
        if (version > newest)
        {
            throw new InputException(
                "",
                $"the model has {what} {version}, and this release reads up to {newest}; use a newer Surrogate"
            );
        }

        return version >= 1 ? version : throw new InvalidDataException($"its {what} is {version}");
    }

    // In hardware on most CPUs, and with no cryptographic library to load at start-up.
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte rest in bytes)
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return ~sum;
    }
}
