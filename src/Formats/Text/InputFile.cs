namespace Surrogate.Formats;

/// <summary>Opens the files that a user names, and says why when one cannot be opened.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        try
        {
            // Others may hold it open for writing, as editors on Windows do.
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string problem = error switch
            {
                _ when Directory.Exists(path) => "this is a folder; name a file",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => "there is no permission to read it",
                _ => $"it cannot be opened: {error.Message}",
            };
            throw new InputException("", problem, error).At(path.Length == 0 ? "''" : path);
        }
    }

    /// <summary>How a message names a place; <paramref name="line"/> counts from 1, and is 0 when unknown.</summary>
    public static string Place(string source, long line) => line > 0 ? $"{source}, line {line}" : source;
}
