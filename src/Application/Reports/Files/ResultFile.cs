namespace Surrogate.Application;

/// <summary>
/// A file of results, in the format of its extension. Results wait as JSON Lines in a nameless file beside it, since a
/// table's columns are known only at the end. The file itself is replaced in one step, or not at all.
/// </summary>
internal sealed class ResultFile : IDisposable
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".xlsx", ".parquet", ".jsonl", ".ndjson"];

    private readonly string target;
    private readonly string extension;
    private readonly FileStream spool;
    private readonly ResultColumns? columns;

    /// <param name="path">As the user gave it.</param>
    /// <param name="inputs">The files that are being read, which it must not replace.</param>
    /// <exception cref="InputException">The path has no known format, is an input, or cannot be written.</exception>
    public ResultFile(string path, IEnumerable<string> inputs)
    {
        Name = path;
        extension =
            Array.Find(Extensions, known => path.EndsWith(known, StringComparison.OrdinalIgnoreCase))
            ?? throw Refusal($"names no format; end it with {string.Join(", ", Extensions[..4])} or .jsonl");
        try
        {
            target = RealPath(path);
            var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
            string? problem =
                inputs.Select(RealPath).Contains(target, comparer)
                    ? "is the input, which would be lost; name another file"
                : Directory.Exists(target) ? "is a folder; name a file"
                : File.Exists(target) && new FileInfo(target).IsReadOnly ? "is read-only; name another file"
                : null;
            spool = problem is null
                ? new(Sibling(), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16)
                : throw Refusal(problem);

            // With no name, it goes however the process ends.
            File.Delete(spool.Name);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refusal(
                error switch
                {
                    DirectoryNotFoundException => "is in a folder that does not exist; make the folder first",
                    UnauthorizedAccessException => "is in a folder that you may not write to",
                    _ => $"cannot be written: {error.Message}",
                }
            );
        }

        columns = extension is ".jsonl" or ".ndjson" ? null : new();
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>How many rows it has so far.</summary>
    public long Count { get; private set; }

    /// <param name="lines">Results as JSON, each with its line end.</param>
    /// <param name="row">The row of a forecast that they answer.</param>
    /// <exception cref="InputException">A table would pass a limit of spreadsheets.</exception>
    public void Add(ReadOnlyMemory<byte> lines, ForecastRow? row = null)
    {
        spool.Write(lines.Span);
        for (int end; (end = lines.Span.IndexOf((byte)'\n')) >= 0; lines = lines[(end + 1)..])
        {
            Count++;
            columns?.Include(lines[..end], row);
        }

        if (columns?.Count > ResultColumns.Most)
        {
            throw Refusal($"would have over {ResultColumns.Most} columns; write .jsonl instead");
        }

        if (extension == ".xlsx" && Count > Workbook.MostRows)
        {
            throw Refusal(
                $"would have over {Workbook.MostRows} rows, too many for a sheet; " + $"write .csv or .parquet instead"
            );
        }
    }

    public void Save(CancellationToken token)
    {
        string draft = Sibling();
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                spool.Position = 0;
                Write(stream, token);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            token.ThrowIfCancellationRequested();
            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"{Name} could not be written, and is as it was; close any program that has it open. {error.Message}",
                error
            );
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public void Dispose() => spool.Dispose();

    // With every link on the way resolved.
    private static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        full = Path.GetDirectoryName(full) is { } folder ? Path.Join(RealPath(folder), Path.GetFileName(full)) : full;
        var file = new FileInfo(full);
        return file.LinkTarget is null ? full : RealPath(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private string Sibling() => Path.Join(Path.GetDirectoryName(target), $".surrogate-{Guid.NewGuid():N}.partial");

    private InputException Refusal(string problem) => new("--out", $"{Wording.Quote(Name)} {problem}");

    private void Write(Stream stream, CancellationToken token)
    {
        if (columns is null)
        {
            spool.CopyTo(stream);
            return;
        }

        TableWriters.Write(columns.ToTable(spool, token), stream, extension);
    }
}
