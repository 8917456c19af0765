namespace Surrogate.Cli;

/// <summary>Expands <c>*</c>, <c>?</c> and <c>**</c> in paths, where no shell has.</summary>
internal static class FilePatterns
{
    private static readonly EnumerationOptions Here = new();
    private static readonly EnumerationOptions Below = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
    };

    /// <summary>Each file once, in the order given and then by name. Any other path stays as it is.</summary>
    /// <exception cref="InputException">A pattern matches no file.</exception>
    public static string[] Expand(IEnumerable<string> paths) =>
        [.. paths.SelectMany(Expand).DistinctBy(path => File.Exists(path) ? Path.GetFullPath(path) : path)];

    private static string[] Expand(string path) =>
        !IsPattern(path) || File.Exists(path) ? [path]
        : Matches(path).Where(File.Exists).Order(StringComparer.Ordinal).ToArray() is [_, ..] files ? files
        : throw new InputException("", "no file matches this pattern").At(path);

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Matches(string path)
    {
        if (!IsPattern(path))
        {
            return [path];
        }

        string name = Path.GetFileName(path);
        return Matches(Path.GetDirectoryName(path) ?? "")
            .Where(folder => folder.Length == 0 || Directory.Exists(folder))
            .SelectMany(folder =>
                name == "**" ? Entries(folder, "*", Below).Prepend(folder) : Entries(folder, name, Here)
            );
    }

    private static IEnumerable<string> Entries(string folder, string pattern, EnumerationOptions options) =>
        folder.Length > 0
            ? Directory.EnumerateFileSystemEntries(folder, pattern, options)
            : Directory.EnumerateFileSystemEntries(".", pattern, options).Select(entry => entry[2..]);
}
