"""Break Algorithm 1 by taking collision detection away, and let the trace say what went wrong.

Writes inspect.trace, and the viewer inspect.html.
"""

import sleepradio as sr


def main():
    graph = sr.load_topology("udg:n=60,degree=8")
    protocol = sr.protocols.get("mis-cd")
    result = sr.run(graph, protocol, model="no-cd", trace="inspect.trace", overwrite=True)
    check = sr.check_mis(graph, result)
    print(f"Algorithm 1 without collision detection: {len(check.problems)} problems")

    with sr.open_trace("inspect.trace") as trace:
        for edge in check.conflicts[:1]:
            print(check.problems[0])
            for node in edge:
                print(f"\nWhat node {node} took for silence:")
                for row in trace.rows([node]):
                    if row["signal"] == "silence" and row["senders"]:
                        print(f"  in round {row['round']} it {trace.why(node, row['round'])}")
            print(f"\nThe last rounds of node {node}:")
            decided_at = result.nodes[node].decided_at
            print(*trace.story(node, slice(max(0, decided_at - 5), None)), sep="\n")

        tallies = [node.tally for node in trace.summary().values()]
        hidden, listens = sum(t.collisions for t in tallies), sum(t.listens for t in tallies)
        print(f"\n{hidden} of {listens} listens met a collision and heard silence.")
        trace.write_html("inspect.html", overwrite=True)
    print("Open inspect.html in a browser to watch it happen.")


if __name__ == "__main__":
    main()
