using Microsoft.AspNetCore.WebUtilities;

namespace Surrogate.Server;

/// <summary>The files of a <c>multipart/form-data</c> body, as the files of one log.</summary>
internal static class FormFiles
{
    private const int LongestName = 100;

    /// <exception cref="InputException">The form is damaged, or holds no file.</exception>
    public static List<LogInput> Of(MemoryStream body, string boundary)
    {
        var files = new List<LogInput>();
        try
        {
            // The body is in memory, so no read waits.
            var reader = new MultipartReader(boundary, body);
            while (reader.ReadNextSectionAsync().GetAwaiter().GetResult() is { } section)
            {
                var content = new MemoryStream();
                section.Body.CopyTo(content);
                content.Position = 0;
                string name = section.AsFileSection()?.FileName ?? $"part {files.Count + 1}";
                files.Add(new(Wording.Shorten(name, LongestName), () => content));
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new InputException("", "the form is damaged or cut short; send it again", error);
        }

        return files.Count > 0
            ? files
            : throw new InputException("", "the form holds no file; add the log's files to it");
    }
}
