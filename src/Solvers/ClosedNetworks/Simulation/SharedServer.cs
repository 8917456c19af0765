namespace Surrogate.Solvers;

/// <summary>
/// A node in a simulation. All who are being served in a lane get work at one rate, so one running total of it serves
/// them all: a service ends when the total reaches its finish, and a change of speed touches no customer. Customers go
/// by their stops.
/// </summary>
internal sealed class SharedServer(Station station)
{
    private readonly Lane[] lanes = [.. Enumerable.Range(0, station.Lanes).Select(_ => new Lane(station.Seats))];
    private Lane? served;
    private double speed;
    private double since;

    /// <summary>Adds a customer. Returns false if it has to wait; else call <see cref="Begin"/>.</summary>
    public bool Enter(int stop) => lanes[station.Lane(stop)].Line.Enter(stop);

    public void Begin(int stop, double work)
    {
        var lane = lanes[station.Lane(stop)];
        lane.Finishes.Enqueue(stop, lane.Done + work);
    }

    /// <summary>
    /// Ends the service that is due, and gives its stop. <paramref name="next"/> is who must now begin, or -1.
    /// </summary>
    public int Finish(double now, out int next)
    {
        var lane = served!;
        lane.Finishes.TryDequeue(out int stop, out double finish);
        lane.Done = lane.Finishes.Count == 0 ? 0 : finish;
        since = now;
        next = lane.Line.Leave(out int head) ? head : -1;
        return stop;
    }

    /// <summary>Books the work done so far. Call it before anything here changes.</summary>
    public void CatchUp(double now)
    {
        served?.Done += speed * (now - since);
        since = now;
    }

    /// <summary>Shares out a capacity, and gives the time until the next service ends. Somebody must be here.</summary>
    public double Serve(double capacity)
    {
        int first = 0;
        while (lanes[first].Finishes.Count == 0)
        {
            first++;
        }

        served = lanes[first];
        speed = capacity / served.Finishes.Count;
        served.Finishes.TryPeek(out _, out double finish);
        return Math.Max(0, finish - served.Done) / speed;
    }

    public void Idle() => served = null;

    /// <summary>Follows <see cref="Calendar.Rewind"/> of a clock that stood at <paramref name="now"/>.</summary>
    public void Rewind(double now) => since -= now;

    private sealed class Lane(int? seats)
    {
        public FirstComeStation Line { get; } = new(seats);

        public PriorityQueue<int, double> Finishes { get; } = new();

        public double Done { get; set; }
    }
}
