using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.WebUtilities;

namespace Surrogate.Server;

/// <summary>Turns whatever goes wrong into problem details (RFC 9457).</summary>
internal sealed class Problems(Action<string>? reportFault)
{
    public const string MediaType = "application/problem+json";

    /// <summary>What the metrics count for a client that left; nobody is sent it.</summary>
    private const int ClientLeft = 499;

    public async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: (404 or 405) and var status })
            {
                string asked = $"{context.Request.Method} {Wording.Quote(context.Request.Path)}";
                await SendAsync(context, status, $"there is no {asked}; {OpenApiDocument.Path} lists what there is");
            }
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            await ExplainAsync(context, error);
        }
    }

    private static Task SendAsync(HttpContext context, int status, string detail, InputException? input = null)
    {
        var json = new JsonWriter();
        json.StartObject();
        json.Text("title", ReasonPhrases.GetReasonPhrase(status));
        json.Figure("status", status);
        json.Text("detail", detail);
        json.Text("field", input is null ? null : FieldOf(input));
        json.Text("problem", input?.Problem);
        json.EndObject();
        context.Response.StatusCode = status;
        if (status is 429 or 503)
        {
            context.Response.Headers.RetryAfter = "1";
        }

        return (Reply.Json(json.Written) with { MediaType = MediaType }).SendAsync(context);
    }

    // An option goes by its name in the query. Some messages start with theirs, so that they can quote its value.
    private static string? FieldOf(InputException error) =>
        error switch
        {
            { Field: ['-', '-', .. var option] } => option,
            { Field.Length: > 0 } => error.Field,
            { Problem: ['-', '-', .. var rest] } => rest.Split(' ')[0],
            _ => null,
        };

    private Task ExplainAsync(HttpContext context, Exception error)
    {
        if (context.RequestAborted.IsCancellationRequested || error is ConnectionResetException)
        {
            context.Response.StatusCode = ClientLeft;
            return Task.CompletedTask;
        }

        var failure = Failure.From(error);
        switch (failure.Cause)
        {
            case HttpStatusException refusal:
                return SendAsync(context, refusal.Status, refusal.Message);
            case BadHttpRequestException bad:
                return SendAsync(context, bad.StatusCode, bad.Message);
            case InputException input:
                return SendAsync(context, 400, failure.Message, input);
            case ConvergenceException:
                return SendAsync(context, 422, failure.Message);
            case OutOfMemoryException:
                return SendAsync(
                    context,
                    503,
                    "the request needs more memory than the server allows; use the command, or --memory-limit"
                );
            default:
                reportFault?.Invoke($"{context.Request.Path}: {failure.Message}");
                return SendAsync(context, 500, failure.Message);
        }
    }
}
