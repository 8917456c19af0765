using System.Security.Cryptography;
using System.Text;
using Surrogate.DataGen;

namespace Surrogate.Training;

/// <summary>
/// Unfinished work, kept in a hidden folder beside the model until it is done. A file counts only for the run that it
/// came from and only if it is whole; otherwise that work is done again.
/// </summary>
/// <param name="modelFolder">Where the model goes.</param>
/// <param name="run">Text that differs whenever the data or the settings do.</param>
internal sealed class Checkpoints(string modelFolder, string run)
{
    private readonly string folder = Path.Combine(modelFolder, ".checkpoint");
    private readonly byte[] key = Encoding.UTF8.GetBytes(run);

    public T Read<T>(string name, Func<BinaryReader, T> read, T orElse)
    {
        string path = Path.Combine(folder, name);
        byte[] bytes = File.Exists(path) ? File.ReadAllBytes(path) : [];
        const int Seal = HMACSHA256.HashSizeInBytes;
        if (
            bytes.Length < Seal
            || !HMACSHA256.HashData(key, bytes.AsSpan(Seal)).AsSpan().SequenceEqual(bytes.AsSpan(0, Seal))
        )
        {
            return orElse;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes, Seal, bytes.Length - Seal));
        return read(reader);
    }

    public void Write(string name, Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        Directory.CreateDirectory(folder);
        WholeFile.Write(
            Path.Combine(folder, name),
            file =>
            {
                file.Write(HMACSHA256.HashData(key, bytes.ToArray()));
                bytes.WriteTo(file);
            }
        );
    }

    public void Discard()
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
