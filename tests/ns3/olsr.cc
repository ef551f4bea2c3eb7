// OLSR over 802.11b in ns-3, to set beside ours. It reads a network from standard input, in lines
// of
//     place NODE X Y
//     move TIME NODE X Y TO_X TO_Y SPEED
//     send TIME NODE DESTINATION
// and at the end prints the packets sent and delivered, and each node's relays and route lengths.
#include <cmath>
#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/olsr-module.h"
#include "ns3/wifi-module.h"

using namespace ns3;

namespace
{

const uint16_t port = 9;
const uint32_t packet_size = 512;
const Ipv4Address network("10.0.0.0");

NodeContainer nodes;
std::vector<Ptr<Socket>> sockets;
std::vector<EventId> arrivals; // of each node, at the end of its leg
unsigned sent, delivered;

uint32_t node_at(Ipv4Address address)
{
    return address.Get() - network.Get() - 1;
}

void put(uint32_t node, Vector at, Vector velocity)
{
    auto mobility = nodes.Get(node)->GetObject<ConstantVelocityMobilityModel>();

    mobility->SetPosition(at);
    mobility->SetVelocity(velocity);
}

void begin_leg(uint32_t node, Vector from, Vector to, double speed)
{
    double seconds = speed > 0 ? CalculateDistance(from, to) / speed : 0;

    arrivals[node].Cancel();
    if (seconds == 0) {
        put(node, from, Vector());
        return;
    }
    put(node, from, Vector((to.x - from.x) / seconds, (to.y - from.y) / seconds, 0));
    arrivals[node] = Simulator::Schedule(Seconds(seconds), put, node, to, Vector());
}

// A packet for which its source has no route counts as sent.
void send_packet(uint32_t node, uint32_t destination)
{
    sent++;
    sockets[node]->SendTo(Create<Packet>(packet_size), 0,
                          InetSocketAddress(Ipv4Address(network.Get() + 1 + destination), port));
}

void on_received(Ptr<Socket> socket)
{
    while (socket->Recv())
        delivered++;
}

void read_network()
{
    double time, speed;
    uint32_t node, destination;
    Vector at, to;

    for (std::string word; std::cin >> word;) {
        if (word == "place" && std::cin >> node >> at.x >> at.y && node == nodes.GetN()) {
            nodes.Create(1);
            nodes.Get(node)->AggregateObject(CreateObject<ConstantVelocityMobilityModel>());
            put(node, at, Vector());
        } else if (word == "move" &&
                   std::cin >> time >> node >> at.x >> at.y >> to.x >> to.y >> speed) {
            Simulator::Schedule(Seconds(time), begin_leg, node, at, to, speed);
        } else if (word == "send" && std::cin >> time >> node >> destination) {
            Simulator::Schedule(Seconds(time), send_packet, node, destination);
        } else {
            NS_FATAL_ERROR("cannot read a line that begins with " << word);
        }
    }
    arrivals.resize(nodes.GetN());
}

// A frame reaches 250 m at full strength, and no further.
NetDeviceContainer add_radios()
{
    YansWifiChannelHelper channel;
    YansWifiPhyHelper phy;
    WifiMacHelper mac;
    WifiHelper wifi;

    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    phy.SetChannel(channel.Create());
    mac.SetType("ns3::AdhocWifiMac");
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode",
                                 StringValue("DsssRate2Mbps"), "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    return wifi.Install(phy, mac, nodes);
}

// The caches of ARP are filled, for in ns-3 one failed search bars a neighbour for 100 s.
void add_protocols(const NetDeviceContainer &radios)
{
    InternetStackHelper stack;

    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(OlsrHelper());
    stack.Install(nodes);
    NeighborCacheHelper().PopulateNeighborCache(
        Ipv4AddressHelper(network, "255.255.0.0").Assign(radios));
    for (uint32_t i = 0; i < nodes.GetN(); i++) {
        sockets.push_back(Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId()));
        sockets[i]->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        sockets[i]->SetRecvCallback(MakeCallback(on_received));
    }
}

std::string list_of(const std::vector<uint32_t> &numbers)
{
    std::string text;

    for (uint32_t number : numbers)
        text += (text.empty() ? "" : ",") + std::to_string(number);
    return "[" + text + "]";
}

void print_results()
{
    std::string all_relays, all_hops;

    for (uint32_t i = 0; i < nodes.GetN(); i++) {
        auto routing = nodes.Get(i)->GetObject<olsr::RoutingProtocol>();
        std::vector<uint32_t> relays, hops(nodes.GetN());

        for (Ipv4Address relay : routing->GetMprSet())
            relays.push_back(node_at(relay));
        for (const auto &route : routing->GetRoutingTableEntries())
            if (node_at(route.destAddr) != i)
                hops.at(node_at(route.destAddr)) = route.distance;
        all_relays += (i ? "," : "") + list_of(relays);
        all_hops += (i ? "," : "") + list_of(hops);
    }
    std::printf("{\"sent\":%u,\"delivered\":%u,\"relays\":[%s],\"hops\":[%s]}\n", sent, delivered,
                all_relays.c_str(), all_hops.c_str());
}

} // namespace

int main(int argc, char **argv)
{
    double until = 60;
    CommandLine options;

    options.AddValue("until", "Seconds to simulate", until);
    options.Parse(argc, argv);
    read_network();
    add_protocols(add_radios());
    Simulator::Stop(Seconds(until));
    Simulator::Run();
    print_results();
    sockets.clear();
    Simulator::Destroy();
}
