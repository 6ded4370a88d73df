// The forwarding case in ns-3. Prints the packets received, and the seconds that the simulation took.
#include <chrono>
#include <iostream>

#include <ns3/applications-module.h>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/point-to-point-module.h>

int main(int /*count*/, char** words) {
  using namespace ns3;
  constexpr std::uint32_t kRouters = 11;
  constexpr std::uint16_t kPort = 9;
  NodeContainer nodes(kRouters);
  InternetStackHelper().Install(nodes);
  PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", StringValue("10Gbps"));
  link.SetChannelAttribute("Delay", StringValue("1ms"));
  Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
  Ipv4Address last;
  for (std::uint32_t router = 1; router < kRouters; ++router) {
    last = addresses.Assign(link.Install(nodes.Get(router - 1), nodes.Get(router))).GetAddress(1);
    addresses.NewNetwork();
  }
  Ipv4GlobalRoutingHelper::PopulateRoutingTables();

  UdpServerHelper server(kPort);
  server.Install(nodes.Get(kRouters - 1));
  UdpClientHelper client(last, kPort);
  client.SetAttribute("MaxPackets", StringValue(words[1]));
  client.SetAttribute("Interval", TimeValue(MicroSeconds(10)));
  client.SetAttribute("PacketSize", UintegerValue(64 - 28));  // less the IP and UDP headers
  client.Install(nodes.Get(0));

  const auto start = std::chrono::steady_clock::now();
  Simulator::Run();
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  std::cout << server.GetServer()->GetReceived() << " " << took.count() << "\n";
  Simulator::Destroy();
}
