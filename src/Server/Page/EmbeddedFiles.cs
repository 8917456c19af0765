using System.Reflection;
using Microsoft.AspNetCore.StaticFiles;

namespace Surrogate.Server;

/// <summary>
/// The page's files, the examples and the schema, from the assembly. Each has its own route: no path is looked up.
/// </summary>
internal static class EmbeddedFiles
{
    private const string Examples = "/examples/";

    private static readonly Assembly Home = typeof(EmbeddedFiles).Assembly;
    private static readonly string Version = $"\"{Home.ManifestModule.ModuleVersionId:N}\"";

    public static void Map(IEndpointRouteBuilder routes)
    {
        var types = new FileExtensionContentTypeProvider();
        string[] names =
        [
            .. Home.GetManifestResourceNames().Where(name => name.StartsWith('/')).Order(StringComparer.Ordinal),
        ];
        foreach (string name in names)
        {
            string type = types.TryGetContentType(name, out string? known) ? known : "text/plain";
            Serve(
                routes,
                name == "/index.html" ? "/" : name.Replace('\\', '/'),
                () => new(Read(name), $"{type}; charset=utf-8")
            );
        }

        Serve(routes, "/page/examples", () => Reply.Json(json => WriteExamples(json, names)));
    }

    public static byte[] Read(string name)
    {
        using var stream = Home.GetManifestResourceStream(name)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static void Serve(IEndpointRouteBuilder routes, string path, Func<Reply> load)
    {
        var file = new Lazy<Reply>(load);
        routes
            .MapMethods(
                path,
                [HttpMethods.Get, HttpMethods.Head],
                context =>
                {
                    context.Response.Headers.ETag = Version;
                    context.Response.Headers.CacheControl = "no-cache";
                    if (context.Request.Headers.IfNoneMatch != Version)
                    {
                        return file.Value.SendAsync(context);
                    }

                    context.Response.StatusCode = StatusCodes.Status304NotModified;
                    return Task.CompletedTask;
                }
            )
            .AllowAnonymous()
            .WithGroupName("files");
    }

    // Those that hold one system, with their comments.
    private static void WriteExamples(JsonWriter json, string[] names)
    {
        json.StartList(null);
        foreach (string name in names.Where(name => name.StartsWith(Examples, StringComparison.Ordinal)))
        {
            byte[] text = Read(name);
            if (
                Path.GetExtension(name) is ".yaml" or ".json"
                && SystemReader.Documents(new MemoryStream(text), name).ToArray() is [var one]
            )
            {
                json.StartObject();
                json.Text("file", name[Examples.Length..]);
                json.Text("text", System.Text.Encoding.UTF8.GetString(text));
                json.Tree("system", one.Read(root => root));
                json.EndObject();
            }
        }

        json.EndList();
    }
}
