namespace Surrogate.Server;

/// <summary>
/// A request that is turned down for something other than its content, which is an <see cref="InputException"/>.
/// </summary>
internal sealed class HttpStatusException(int status, string detail) : Exception(detail)
{
    public int Status => status;
}
