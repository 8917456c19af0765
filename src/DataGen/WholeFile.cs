namespace Surrogate.DataGen;

internal static class WholeFile
{
    /// <summary>
    /// Replaces a file in one step, so that a run killed at any moment leaves the old one or the new one.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        // Parquet readers pass over hidden files, and the next run overwrites a leftover.
        string draft = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.partial");
        var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None);
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
