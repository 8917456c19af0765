using System.Net;
using System.Net.Sockets;

namespace Surrogate.Stands;

/// <summary>
/// An HTTP server that calls <c>serve</c> with each request's number, and then answers. A connection has a thread of
/// its own, because a sleep is punctual to a tenth of a millisecond, and a timer is not.
/// </summary>
internal sealed class SleepingServer : IDisposable
{
    public const string IdHeader = "x-request";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Action<int> serve;

    public SleepingServer(Action<int> serve)
    {
        this.serve = serve;
        listener.Start();
        Detach(() =>
        {
            while (true)
            {
                var connection = listener.AcceptSocket();
                Detach(() => Answer(connection));
            }
        });
    }

    public EndPoint Address => listener.LocalEndpoint;

    public void Dispose() => listener.Dispose();

    private static void Detach(Action work) =>
        new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
            {
                // The stand has stopped, or HAProxy has dropped an idle connection. A request that fails is seen by its
                // sender.
            }
        })
        {
            IsBackground = true,
        }.Start();

    private void Answer(Socket connection)
    {
        using var stream = new NetworkStream(connection, ownsSocket: true);
        using var reader = new StreamReader(stream);
        for (int id = -1; reader.ReadLine() is { } line; )
        {
            if (line.StartsWith(IdHeader, StringComparison.Ordinal))
            {
                id = int.Parse(line.AsSpan(IdHeader.Length + 1), provider: null);
            }
            else if (line.Length == 0)
            {
                serve(id);
                stream.Write("HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n"u8);
            }
        }
    }
}
